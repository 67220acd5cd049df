"""The docstrings and the example run. `.ci/test_manual.py` runs the manual's Python."""

import doctest
import inspect
import re
import subprocess
import sys
from pathlib import Path

import pytest
import teletraffic_rs as tt
from conftest import ROOT

pytestmark = pytest.mark.filterwarnings("ignore::teletraffic_rs.Finding")


@pytest.mark.parametrize("name", ["", *tt.__all__])
def test_docstrings(name):
    public = getattr(tt, name) if name else tt
    assert inspect.getdoc(public)
    finder = doctest.DocTestFinder(recurse=bool(name))
    tests = finder.find(public, module=False, globs={"tt": tt})
    assert not sum(doctest.DocTestRunner().run(test).failed for test in tests)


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
