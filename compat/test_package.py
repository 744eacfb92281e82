"""The Python package keeps what it has promised.

testdata/python.txt has a line for each promise: a name, a parameter with its kind and default, a feature in
its column, a key of info, or a field of an outcome. A line is never changed or removed. Add one for each new promise.
"""

import inspect
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import gymnasium
import manetsweep

HERE = Path(__file__).parent


def signature(name: str, function: Any) -> Iterator[str]:
    for place, parameter in enumerate(inspect.signature(function).parameters.values()):
        where = "by keyword" if parameter.kind == parameter.KEYWORD_ONLY else f"at {place}"
        default = "required" if parameter.default is parameter.empty else f"default {parameter.default!r}"
        if parameter.name != "self":
            yield f"{name} takes {parameter.name} {where}, {default}"


def names() -> Iterator[str]:
    for name, thing in vars(manetsweep).items():
        if name.startswith("_"):
            continue
        yield name
        if inspect.isfunction(thing):
            yield from signature(name, thing)
    yield f"GridError is a {manetsweep.GridError.__base__}"
    yield from signature("Study", manetsweep.Study)
    for name, member in vars(manetsweep.Study).items():
        if name.startswith("_"):
            continue
        yield f"Study.{name}"
        if inspect.isfunction(member):
            yield from signature(f"Study.{name}", member)


def environment() -> Iterator[str]:
    env: Any = gymnasium.make("manetsweep/Routing-v0", grid={"protocol": "policy"}, program=HERE.parent / "bin" / "sweep")
    yield from signature("Routing-v0", type(env.unwrapped))
    yield from (f"feature {column} is {name}" for column, name in enumerate(env.unwrapped.features))
    _, info = env.reset()
    while not info["outcomes"]:
        info = env.step(0)[4]
    env.close()
    yield from (f"info has {key}" for key in info)
    yield from (f"an outcome has {field}" for field in info["outcomes"][0])


def test_every_promise_is_kept_and_recorded() -> None:
    promised = set((HERE / "testdata" / "python.txt").read_text().splitlines())
    present = {*names(), *environment()}
    assert not promised - present, "these promises are broken"
    assert not present - promised, "these are new: add them to testdata/python.txt, or make them private"
