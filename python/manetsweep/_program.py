"""Finds the program, words its arguments, and turns its messages into warnings and exceptions."""

import importlib.metadata
import json
import os
import re
import shutil
import subprocess
import sys
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, TypeAlias

FileName: TypeAlias = str | os.PathLike[str]
Grid: TypeAlias = FileName | Mapping[str, Any]

BAD_INPUT = 2  # the exit status


class GridError(ValueError):
    """The program refused a grid, a file that it names, or the folder for its results."""


def find(program: FileName | None) -> str:
    """Returns the program that was asked for, or else the one that came with this package, or else that on the PATH."""
    if program is None:
        program = _installed() or "sweep"
    found = shutil.which(program) or shutil.which(os.path.abspath(program))
    if found is None:
        raise FileNotFoundError(f"cannot find the program {os.fspath(program)!r}, or it is not executable")
    return os.path.abspath(found)


def _installed() -> Path | None:
    site = Path(__file__).parent.parent
    places = [site / "bin" / "sweep"]  # where pip install --target puts it
    for distribution in importlib.metadata.distributions(name="manetsweep"):
        places += [Path(file.locate()) for file in distribution.files or [] if file.name == "sweep"]
    return next((place for place in places if place.is_file()), None)


def grid_flags(grid: Grid, overrides: Mapping[str, Any] | None) -> list[str]:
    if isinstance(grid, Mapping):
        flags = ["--grid-text", "\n".join(_toml_lines(grid))]
    else:
        flags = ["--grid", os.fspath(grid)]
    for key, value in (overrides or {}).items():
        flags += ["--set", f"{key}={_toml(key, value)}"]
    return flags


def _toml_lines(table: Mapping[str, Any], prefix: str = "") -> Iterable[str]:
    """Writes every key in full, so that "mobility.pause" can stand beside a table "mobility"."""
    for key, value in table.items():
        name = f"{prefix}{key}"
        if isinstance(value, Mapping):
            yield from _toml_lines(value, name + ".")
        else:
            quoted = ".".join(_toml(name, part) for part in name.split("."))
            yield f"{quoted} = {_toml(name, value)}"


def _toml(key: str, value: Any) -> str:
    if hasattr(value, "tolist"):  # from NumPy or pandas
        value = value.tolist()
    if isinstance(value, os.PathLike):
        value = os.fspath(value)
    if isinstance(value, bool | str):
        return json.dumps(value, ensure_ascii=False)
    if isinstance(value, int | float):
        return repr(value)
    if isinstance(value, Mapping):
        return "{" + ", ".join(_toml_lines(value)) + "}"
    if isinstance(value, list | tuple | range):
        return "[" + ", ".join(_toml(key, item) for item in value) + "]"
    raise GridError(f"{key}: a grid takes numbers, text, bools, lists and dicts, not {value!r}")


def pass_on_warnings(stderr: str) -> str:
    """Issues the warnings in what the program wrote to standard error, and returns its other messages."""
    others = []
    for message in re.split(r"^sweep: ", stderr, flags=re.MULTILINE):
        if message.startswith("warning: "):
            warnings.warn(message.removeprefix("warning: ").strip(), stacklevel=_depth_of_caller())
        elif message.strip():
            others.append(message.rstrip())
    return "\n".join(others)


def _depth_of_caller() -> int:
    """Counts the frames up to the user's code, where a warning should point."""
    depth, frame = 1, sys._getframe(1)
    while frame.f_back and frame.f_globals.get("__package__") in ("manetsweep", "functools"):
        depth, frame = depth + 1, frame.f_back
    return depth


def failure(status: int, message: str, bad_input: type[Exception] = GridError) -> Exception:
    """Returns the exception for a program that has ended too soon."""
    # Go's runtime also exits with this status when it crashes.
    if status == BAD_INPUT and "\ngoroutine " not in message:
        return bad_input(message)
    ending = f"was killed by signal {-status}" if status < 0 else f"exited with status {status}"
    return RuntimeError(f"sweep {ending}: {message}" if message else f"sweep {ending}")


def output(program: str, *arguments: str) -> bytes:
    """Runs a command that reads results, and returns its standard output."""
    done = subprocess.run([program, *arguments], stdin=subprocess.DEVNULL, capture_output=True, check=False)
    message = pass_on_warnings(done.stderr.decode(errors="replace"))
    if done.returncode != 0:
        raise failure(done.returncode, message, bad_input=ValueError)
    return done.stdout
