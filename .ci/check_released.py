"""Fail if a released test or sample of crates/compatibility was changed or removed.

The releases are the commits in .ci/releases. A Rust file must keep each of its
top-level items, attributes included; comments and layout are free. Every other file
must keep its bytes.
"""

import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

CRATE = Path("crates/compatibility")
# These follow the manual and the workspace, and promise nothing.
FREE = {CRATE / "Cargo.toml", CRATE / "README.md", CRATE / "src/lib.rs"}

TOKEN = re.compile(
    r"""
    //[^\n]* | /\*                          # comments
    | [bc]?r(\#*)".*?"\1 | "(?:\\.|[^"\\])*"  # strings
    | '(?:\\.[^']*|[^'\\])'                 # characters
    | \w+ | \S
    """,
    re.VERBOSE | re.DOTALL,
)
COMMENT_MARK = re.compile(r"/\*|\*/")

Item = tuple[str, ...]


def tokens(text: str) -> Iterator[str]:
    """The tokens of Rust source, without its comments."""
    position = 0
    while match := TOKEN.search(text, position):
        position = match.end()
        if match[0] == "/*":
            position = end_of_comment(text, position)
        elif not match[0].startswith("//"):
            yield match[0]


def end_of_comment(text: str, start: int) -> int:
    depth = 1
    for mark in COMMENT_MARK.finditer(text, start):
        depth += 1 if mark[0] == "/*" else -1
        if depth == 0:
            return mark.end()
    return len(text)


def items(text: str) -> list[Item]:
    """The top-level items. An attribute of the whole file is an item of its own."""
    found, item, depth = [], [], 0
    for token in tokens(text):
        item.append(token)
        depth += (token in ("(", "[", "{")) - (token in (")", "]", "}"))
        ends = ("]",) if item[:2] == ["#", "!"] else (";", "}")
        if depth == 0 and token in ends:
            found.append(tuple(item))
            item = []
    return found


def describe(item: Item) -> str:
    text = " ".join(item)
    name = re.search(r"\b(fn|mod|struct|enum|trait|type|const|static) \w+", text)
    return name[0] if name else text[:60]


def changes(path: Path, released: bytes) -> list[str]:
    if not path.is_file():
        return ["was removed"]
    if path.suffix != ".rs":
        return [] if path.read_bytes() == released else ["was changed"]
    old, new = items(released.decode()), items(path.read_text(encoding="utf-8"))
    lost = [item for item in old if item not in new]
    added = [item for item in new if item[:2] == ("#", "!") and item not in old]
    return [f"has changed or lost `{describe(item)}`" for item in lost] + [
        f"has the new attribute `{''.join(item)}`" for item in added
    ]


def git(*arguments: str) -> bytes:
    return subprocess.check_output(["git", *arguments])


def released_files(commit: str) -> list[Path]:
    present = subprocess.run(
        ["git", "cat-file", "-e", commit], check=False, capture_output=True
    )
    if present.returncode:
        sys.exit(
            f"the released commit {commit} is not in this clone; "
            "if the clone is shallow, run `git fetch --unshallow`"
        )
    names = git("ls-tree", "-rz", "--name-only", commit, CRATE.as_posix()).decode()
    return sorted({Path(name) for name in names.split("\0") if name} - FREE)


def main() -> None:
    faults = []
    manifest = CRATE / "Cargo.toml"
    if re.search(r"autotests|\[\[test\]\]", manifest.read_text()):
        faults.append(f"{manifest} must leave it to cargo to find and run the tests")
    for line in Path(".ci/releases").read_text().splitlines():
        commit, version = line.split()
        paths = released_files(commit)
        for path in paths:
            found = changes(path, git("show", f"{commit}:{path.as_posix()}"))
            faults += [f"{path} of release {version} {change}" for change in found]
        print(f"compared {len(paths)} files with release {version}")
    if faults:
        sys.exit("\n".join([*faults, "released tests and samples are only added to"]))


if __name__ == "__main__":
    main()
