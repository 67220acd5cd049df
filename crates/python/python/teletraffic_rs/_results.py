"""What all results share."""

import textwrap
from dataclasses import dataclass, fields
from typing import Any

from ._messages import Finding
from ._table import Table, short


@dataclass(frozen=True, repr=False)
class Estimate:
    """A mean, and in `ci95` the half-width of its 95% interval.

    For an event that was never seen, the mean is 0 and `ci95` is an upper bound.
    """

    mean: float
    ci95: float
    findings: tuple[Finding, ...] = ()

    def __float__(self) -> float:
        return self.mean

    def __repr__(self) -> str:
        notes = "".join(f"\nfinding: {finding}" for finding in self.findings)
        return f"{self.mean:.5g} ± {self.ci95:.2g}{notes}"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Result:
    """Shows a line for each field, and leaves native values out of its pickle."""

    findings: tuple[Finding, ...] = ()

    def __repr__(self) -> str:
        names = [it.name for it in fields(self) if it.repr and it.name != "findings"]
        values = {name: getattr(self, name) for name in names}
        tables = {name: it for name, it in values.items() if isinstance(it, Table)}
        plain = [
            name for name in names if name not in tables and values[name] is not None
        ]
        width = max(map(len, plain))
        lines = [f"{name:{width}}  {short(values[name])}" for name in plain]
        for name, table in tables.items():
            if len(table):
                lines += [name, textwrap.indent(repr(table), "  ")]
        lines += [f"finding: {finding}" for finding in self.findings]
        return type(self).__name__ + "\n" + textwrap.indent("\n".join(lines), "  ")

    def __getstate__(self) -> dict[str, Any]:
        return {it.name: getattr(self, it.name) for it in fields(self)}
