"""Hatchling's hooks for the wheel, which holds the package and the program for one platform.

`pip install` compiles the program. `make dist` has done so already, and sets these variables:

    SWEEP_RELEASE   the folder with the program and its licence notices
    SWEEP_PLATFORM  its system and architecture, as Go names them: linux-amd64
    SWEEP_VERSION   its version
"""

import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface
from hatchling.metadata.plugin.interface import MetadataHookInterface
from packaging.tags import platform_tags

# The program is linked statically, so any C library will do. Go 1.26 needs macOS 12.
PLATFORM_TAGS = {
    "linux-amd64": "manylinux_2_17_x86_64.musllinux_1_1_x86_64",
    "linux-arm64": "manylinux_2_17_aarch64.musllinux_1_1_aarch64",
    "darwin-amd64": "macosx_12_0_x86_64",
    "darwin-arm64": "macosx_12_0_arm64",
}


def described(root: str) -> str:
    """Returns the version that the Makefile gives the program."""
    if "SWEEP_VERSION" in os.environ:
        return os.environ["SWEEP_VERSION"]
    if not shutil.which("git") or not Path(root, ".git").exists():
        return "devel"
    command = ["git", "describe", "--tags", "--always", "--dirty"]
    return subprocess.run(command, cwd=root, capture_output=True, text=True, check=False).stdout.strip() or "devel"


def python_version(version: str) -> str:
    """Makes v1.2.0 into 1.2.0, v1.2.0-3-gabc into 1.2.0+3.gabc, and a bare commit abc into 0+abc."""
    release = re.match(r"v?(\d+(?:\.\d+)+)(.*)", version)
    number, rest = release.groups() if release else ("0", version)
    local = ".".join(re.findall(r"[A-Za-z0-9]+", rest))
    return f"{number}+{local}" if local else number


class Version(MetadataHookInterface):
    def update(self, metadata: dict[str, Any]) -> None:
        metadata["version"] = python_version(described(self.root))


class Program(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self._scratch = tempfile.TemporaryDirectory()
        if "SWEEP_RELEASE" in os.environ:
            folder = Path(os.environ["SWEEP_RELEASE"]).absolute()
            target = os.environ["SWEEP_PLATFORM"]
            platform = PLATFORM_TAGS.get(target, target.replace("-", "_"))
            build_data["extra_metadata"][str(folder / "NOTICES.txt")] = "NOTICES.txt"
        else:
            folder = Path(self._scratch.name)
            platform = next(platform_tags())  # one that this machine's installer accepts
            self._compile(folder / "sweep")
        build_data["shared_scripts"][str(folder / "sweep")] = "sweep"
        build_data["tag"] = f"py3-none-{platform}"
        build_data["pure_python"] = False

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self._scratch.cleanup()

    def _compile(self, program: Path) -> None:
        if not shutil.which("go"):
            raise RuntimeError("installing sweep from its source needs Go (https://go.dev/dl); a wheel does not")
        version = described(self.root)
        if shutil.which("make"):  # its flags spare compiling the dependencies a second time
            command = ["make", "build", f"PROGRAM={program}", f"VERSION={version}"]
        else:
            stamp = f"-X manetsweep/internal/version.stamp={version}"
            command = ["go", "build", "-trimpath", "-ldflags", stamp, "-o", str(program), "./cmd/sweep"]
        subprocess.run(command, cwd=self.root, env=os.environ | {"CGO_ENABLED": "0"}, check=True)
