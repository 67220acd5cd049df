import json
import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[3]


@pytest.fixture(autouse=True)
def in_the_repository(monkeypatch):
    """The tests, the docstrings and the manual name samples from there."""
    monkeypatch.chdir(ROOT)


@pytest.fixture(scope="session")
def command():
    """Runs `teletraffic ... --json`. TELETRAFFIC_COMMAND names one that is built."""
    built = os.environ.get("TELETRAFFIC_COMMAND")
    program = [built] if built else ["cargo", "run", "-q", "-p", "teletraffic", "--"]

    def run(line):
        arguments = [*program, *line.split(), "--json"]
        done = subprocess.run(arguments, cwd=ROOT, check=True, stdout=subprocess.PIPE)
        return json.loads(done.stdout)

    return run
