"""The `progress` argument of long calls."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeAlias

Callback: TypeAlias = Callable[[int, int], object]
Progress: TypeAlias = bool | Callback | None

WIDTH = 30


@contextmanager
def reporting(progress: Progress, title: str) -> Iterator[Callback | None]:
    """The user's function, or for True one that draws a bar on standard error."""
    if not progress or callable(progress):
        yield progress or None
        return
    if progress is not True:
        raise TypeError(f"progress must be True, False or a function, not {progress!r}")

    def draw(completed: int, total: int) -> None:
        bar = "#" * (WIDTH * completed // total)
        line = f"\r{title} [{bar:-<{WIDTH}}] {100 * completed // total:3}%"
        print(line, end="", file=sys.stderr, flush=True)

    draw(0, 1)
    try:
        yield draw
    finally:
        print(file=sys.stderr)
