"""Errors and findings."""

import sys
import warnings
from collections.abc import Iterable


class Error(ValueError):
    """The input is invalid, or the question has no answer."""


class Finding(UserWarning):
    """Something that was assumed or repaired, or that a result cannot be relied on for.

    `kind` is `reading` for a guess about a file, `caution` for a limit of the result,
    or the flaw of a trace, such as `offloaded`.

    >>> import warnings
    >>> warnings.simplefilter("error", tt.Finding)  # refuse every doubtful result
    """

    kind: str
    message: str

    def __init__(self, kind: str, message: str) -> None:
        super().__init__(kind, message)
        self.kind, self.message = kind, message

    def __str__(self) -> str:
        return self.message

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Finding) and self.args == other.args

    def __hash__(self) -> int:
        return hash(self.args)


def keep(findings: Iterable[tuple[str, str]]) -> tuple[Finding, ...]:
    """The distinct findings among these kinds and messages."""
    return tuple(Finding(*finding) for finding in dict.fromkeys(findings))


def warn(findings: Iterable[tuple[str, str]]) -> tuple[Finding, ...]:
    """As `keep`, and issues each as a warning on the user's line."""
    kept = keep(findings)
    level, frame = 1, sys._getframe()
    while kept and frame.f_back and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    for finding in kept:
        warnings.warn(finding, stacklevel=level)
    return kept
