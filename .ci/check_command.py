"""Fail if the command has lost a flag, a JSON key or a CSV column.

Each file of crates/compatibility/command lists calls, which begin with `$`, and under
each call the facts that it showed. A call may show more today, but no less.
"""

import argparse
import csv
import json
import re
import shlex
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

FOLDER = Path("crates/compatibility/command")
# The values of these keys are names, which programs compare.
NAMING_KEYS = (".generator", ".kernel", ".kind", ".method", ".moment")
# These may become empty, when a doubt is removed.
MESSAGE_LISTS = (".cautions[]", ".notes[]", ".warnings[]")
TYPES = {bool: "boolean", int: "integer", float: "number", str: "string"}
HELP_ENTRY = re.compile(r"^(?=  \S|      --)", re.MULTILINE)

Calls = dict[str, list[str]]


def help_facts(text: str) -> Iterator[str]:
    """The flags of a short help, and the values that its arguments list."""
    for entry in HELP_ENTRY.split(text.split("\nExample")[0]):
        entry = " ".join(entry.split("\n\n")[0].split())
        if match := re.match(r"(-\w, )?(--[\w-]+)( <)?", entry):
            name = match[2]
            yield f"{match[1] or ''}{name}{' VALUE' if match[3] else ''}"
        else:
            name = "argument"
        if values := re.search(r"\[possible values: (.*?)\]", entry):
            yield from (f"{name} {value}" for value in values[1].split(", "))


def json_facts(value: object, path: str = "") -> Iterator[str]:
    if isinstance(value, dict):
        for key, part in value.items():
            yield from json_facts(part, f"{path}.{key}")
    elif isinstance(value, list):
        for part in value:
            yield from json_facts(part, f"{path}[]")
        if not value:
            yield f"{path} list"
    elif value is None:
        yield f"{path} null"
    elif isinstance(value, str) and path.endswith(NAMING_KEYS):
        yield f'{path} "{value}"'
    else:
        yield f"{path} {TYPES[type(value)]}"


def observe(command: str, call: str) -> list[str]:
    """The facts of a call, in which the word CSV stands for a scratch file."""
    with tempfile.TemporaryDirectory() as folder:
        table = Path(folder, "table.csv")
        words = [str(table) if word == "CSV" else word for word in shlex.split(call)]
        done = subprocess.run(
            [command, *words], check=False, capture_output=True, encoding="utf-8"
        )
        facts = [f"status {done.returncode}"]
        if done.returncode == 0 and "-h" in words:
            facts += help_facts(done.stdout)
        if done.returncode == 0 and "--json" in words:
            facts += json_facts(json.loads(done.stdout))
        if table.exists():
            header = next(csv.reader(table.read_text(encoding="utf-8").splitlines()))
            facts += [f"column {place} {name}" for place, name in enumerate(header, 1)]
    return list(dict.fromkeys(facts))


def holds(fact: str, facts: list[str]) -> bool:
    """Whether the fact is among today's, or has changed in a way that breaks nothing."""
    path, _, kind = fact.rpartition(" ")
    if fact in facts:
        return True
    if kind == "null":
        return any(it.startswith((f"{path} ", f"{path}.", f"{path}[]")) for it in facts)
    if kind == "list":
        return any(it.startswith(f"{path}[]") for it in facts)
    if path in MESSAGE_LISTS:
        return f"{path.removesuffix('[]')} list" in facts
    # A flag may gain a short form.
    return any(it.endswith(f", {fact}") for it in facts)


def read(paths: list[Path]) -> Calls:
    calls: Calls = {}
    for path in paths:
        for line in filter(None, path.read_text(encoding="utf-8").splitlines()):
            if line.startswith("$ "):
                facts = calls.setdefault(line[2:], [])
            else:
                facts.append(line)
    return calls


def record(command: str, path: Path) -> None:
    """Writes the facts that no other file has, of the calls of all files."""
    held = read([other for other in sorted(FOLDER.glob("*.txt")) if other != path])
    blocks = []
    for call in held | read([path]):
        new = [it for it in observe(command, call) if it not in held.get(call, [])]
        if new:
            blocks.append("\n".join([f"$ {call}", *new, ""]))
    path.write_text("\n".join(blocks), encoding="utf-8")


def check(command: str) -> None:
    calls, faults = read(sorted(FOLDER.glob("*.txt"))), []
    for call, held in calls.items():
        facts = observe(command, call)
        lost = [fact for fact in held if not holds(fact, facts)]
        if not held:
            faults.append(f"teletraffic {call}\n  has no facts; record them")
        elif facts[0] != held[0]:
            faults.append(f"teletraffic {call}\n  ends with {facts[0]}, not {held[0]}")
        elif lost:
            faults.append("\n  has lost ".join([f"teletraffic {call}", *lost]))
    if faults or not calls:
        sys.exit("\n".join(faults) or f"there are no calls in {FOLDER}")
    print(f"{sum(map(len, calls.values()))} facts hold for {len(calls)} calls")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("command", help="a built teletraffic")
    parser.add_argument("--record", metavar="VERSION", help="write VERSION.txt")
    arguments = parser.parse_args()
    if arguments.record:
        record(arguments.command, FOLDER / f"{arguments.record}.txt")
    else:
        check(arguments.command)


if __name__ == "__main__":
    main()
