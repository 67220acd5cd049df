"""The docstrings, the manual's Python and the example all run."""

import doctest
import inspect
import re
import subprocess
import sys
from pathlib import Path

import pytest
import teletraffic_rs as tt
from conftest import ROOT

BLOCK = re.compile("^```(python|pycon)\n(.*?)^```", re.MULTILINE | re.DOTALL)
PAGES = [
    ROOT / "README.md",
    ROOT / "crates/python/README.md",
    *ROOT.glob("docs/**/*.md"),
]

pytestmark = pytest.mark.filterwarnings("ignore::teletraffic_rs.Finding")


def run(tests):
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS)
    assert not sum(runner.run(test, clear_globs=False).failed for test in tests)


@pytest.mark.parametrize("name", ["", *tt.__all__])
def test_docstrings(name):
    public = getattr(tt, name) if name else tt
    assert inspect.getdoc(public)
    finder = doctest.DocTestFinder(recurse=bool(name))
    run(finder.find(public, module=False, globs={"tt": tt}))


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if BLOCK.search(page.read_text("utf-8"))],
    ids=lambda page: str(page.relative_to(ROOT)),
)
def test_pages(page):
    names = {"__name__": "__main__"}
    for kind, code in BLOCK.findall(page.read_text("utf-8")):
        if kind == "python":
            exec(code, names)  # noqa: S102
        else:
            test = doctest.DocTestParser().get_doctest(
                code, names, page.name, str(page), 0
            )
            run([test])
            names = test.globs


def test_the_example(tmp_path, command):
    script = Path(__file__).parents[1] / "examples/capture_to_buffer.py"
    arguments = [sys.executable, script, "--plot", "buffer.svg"]
    printed = subprocess.check_output(arguments, cwd=tmp_path, text=True)
    line = "size crates/teletraffic/samples/bursty-trace.csv --link 10Mbps --loss 1e-3"
    assert re.search(rf"capacity +{command(line)['capacity']}\n", printed)
    assert re.search(r"2 TCP flows need \d+ packets", printed)
    assert "Under TCP" in (tmp_path / "buffer.svg").read_text("utf-8")


def test_the_version_is_the_workspaces():
    assert f'\nversion = "{tt.__version__}"\n' in (ROOT / "Cargo.toml").read_text()
