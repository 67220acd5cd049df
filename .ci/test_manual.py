"""The manual's commands and Python run, and its links lead somewhere.

Its Rust runs as doctests of crates/compatibility. A `console` block also has the output
of its command, where `...` stands for any text. A `text` block is not run.
"""

import doctest
import os
import re
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
PAGES = sorted(
    [ROOT / "README.md", ROOT / "crates/python/README.md", *ROOT.glob("docs/**/*.md")]
)
COMMAND = Path(os.environ.get("TELETRAFFIC_COMMAND", ROOT / "target/debug/teletraffic"))

each_page = pytest.mark.parametrize(
    "page", PAGES, ids=[str(it.relative_to(ROOT)) for it in PAGES]
)


def blocks(page: Path, *kinds: str) -> list[tuple[str, str]]:
    pattern = f"^```({'|'.join(kinds)})\n(.*?)^```"
    return re.findall(pattern, page.read_text("utf-8"), re.MULTILINE | re.DOTALL)


@pytest.fixture
def folder(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> Path:
    """It has the repository's samples, and takes what the examples write."""
    (tmp_path / "crates").symlink_to(ROOT / "crates")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(COMMAND.parent), prepend=os.pathsep)
    return tmp_path


def shell(script: str) -> str:
    return subprocess.check_output(
        ["bash", "-euo", "pipefail", "-c", script], text=True
    )


@each_page
def test_commands(page: Path, folder: Path) -> None:
    for kind, text in blocks(page, "sh", "console", "toml"):
        if kind == "console":
            command, expected = re.split(
                r"(?<!\\)\n", text.removeprefix("$ "), maxsplit=1
            )
            printed = shell(command)
            assert doctest.OutputChecker().check_output(
                expected, printed, doctest.ELLIPSIS
            ), printed
        elif kind == "sh":
            script = text.replace(
                "cargo run --release -p teletraffic --", "teletraffic"
            )
            # Installing and testing are the business of .ci/run.
            shell(re.sub("^(cargo|pip) .*", "", script, flags=re.MULTILINE))
        elif text.startswith("duration_s"):
            (folder / "scenario.toml").write_text(text)
            shell("teletraffic simulate scenario.toml --check")


@each_page
@pytest.mark.usefixtures("folder")
def test_python(page: Path) -> None:
    names = {"__name__": "__main__"}
    for kind, code in blocks(page, "python", "pycon"):
        if kind == "python":
            exec(code, names)  # noqa: S102
        else:
            test = doctest.DocTestParser().get_doctest(
                code, names, page.name, str(page), 0
            )
            assert not doctest.DocTestRunner().run(test, clear_globs=False).failed
            names = test.globs


@each_page
def test_rust_is_among_the_doctests(page: Path) -> None:
    included = (ROOT / "crates/compatibility/src/lib.rs").read_text()
    assert not blocks(page, r"rust[^\n]+"), "a block with attributes may not be run"
    assert not blocks(page, "rust") or f'/{page.relative_to(ROOT)}"' in included


@each_page
def test_links(page: Path) -> None:
    for name, anchor in re.findall(
        r"\]\(([^)#\s]*)#?([^)\s]*)\)", page.read_text("utf-8")
    ):
        target = page.parent / name if name else page
        assert target.exists(), name
        if anchor:
            headings = re.findall("^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            anchors = [
                re.sub(r"[^\w -]", "", it).lower().replace(" ", "-") for it in headings
            ]
            assert anchor in anchors, f"{name}#{anchor}"
