"""Every name in the text files beside this one is still in `teletraffic_rs`.

Run as a script, this prints the lines that no file has yet.
"""

import inspect
from collections.abc import Callable, Iterator
from dataclasses import is_dataclass
from inspect import Parameter, Signature
from pathlib import Path
from typing import Any

import pytest
import teletraffic_rs as tt

HELD = [
    line
    for path in sorted(Path(__file__).parent.glob("*.txt"))
    for line in path.read_text(encoding="utf-8").splitlines()
]
PROTOCOLS = ("__float__", "__getitem__", "__iter__", "__len__")
POSITIONAL = (Parameter.POSITIONAL_ONLY, Parameter.POSITIONAL_OR_KEYWORD)
VARIADIC = (Parameter.VAR_POSITIONAL, Parameter.VAR_KEYWORD)


def signature(function: Callable[..., Any]) -> Signature:
    parameters = inspect.signature(function).parameters.values()
    return Signature([it.replace(annotation=Parameter.empty) for it in parameters])


def members(kind: type) -> Iterator[tuple[str, object]]:
    """Those of the package's own classes. A field has no value here."""
    for base in reversed(kind.__mro__):
        if base.__module__.startswith("teletraffic_rs"):
            fields = inspect.get_annotations(base)
            for name in [*fields, *vars(base)]:
                if name in PROTOCOLS or not name.startswith("_"):
                    yield name, None if name in fields else getattr(kind, name)


def surface() -> dict[str, Signature | None]:
    """The public names, with the parameters of those that are called."""
    found: dict[str, Signature | None] = {}
    for name in tt.__all__:
        value = getattr(tt, name)
        if not isinstance(value, type):
            found[name] = signature(value)
            continue
        # Only the package builds a result, which may gain fields.
        is_result = is_dataclass(value) and value.__eq__ is object.__eq__
        is_built = inspect.isfunction(inspect.getattr_static(value, "__init__"))
        found[name] = signature(value) if is_built and not is_result else None
        for member, part in members(value):
            found[f"{name}.{member}"] = signature(part) if callable(part) else None
    return found


SURFACE = surface()


def assert_takes_the_same_calls(new: Signature, old: Signature) -> None:
    """New parameters must be optional, and must move no positional one."""
    before, now = list(old.parameters.values()), list(new.parameters.values())
    assert [it for it in now if it.name in old.parameters] == before
    positional = [it for it in before if it.kind in POSITIONAL]
    assert now[: len(positional)] == positional
    for added in (it for it in now if it.name not in old.parameters):
        assert added.default is not Parameter.empty or added.kind in VARIADIC


@pytest.mark.parametrize("line", HELD, ids=lambda line: line.partition("(")[0])
def test_a_name_keeps_its_parameters(line: str) -> None:
    name, is_called, parameters = line.partition("(")
    assert name in SURFACE
    new = SURFACE[name]
    if is_called:
        assert new is not None
        old = signature(eval(f"lambda {parameters.removesuffix(')')}: None"))
        assert_takes_the_same_calls(new, old)
    elif "." in name:
        assert new is None, "an attribute has become a method"


def test_the_version_and_the_kinds_of_exception() -> None:
    assert isinstance(tt.__version__, str)
    assert issubclass(tt.Error, ValueError)
    assert issubclass(tt.Finding, UserWarning)


if __name__ == "__main__":
    for name, parameters in SURFACE.items():
        if (line := f"{name}{parameters or ''}") not in HELD:
            print(line)
