"""Print the modulated model's capacity beside the replay's."""

import json
import subprocess
import tempfile
from pathlib import Path
from typing import Any

import traces
from harness import build

LOADS = (0.3, 0.5, 0.7)
LOSSES = (1e-2, 1e-3)
SEED = 2027


def size(command: Path, trace: Path, options: str) -> Any:
    call = [str(command), "size", str(trace), "--json", *options.split()]
    return json.loads(subprocess.run(call, check=True, capture_output=True).stdout)


def cell(result: Any) -> str:
    replay, model = (result[name]["capacity"] for name in ("replay", "modulated"))
    text = f"{model} / {replay}"
    return text if replay / 2 <= model <= 2 * replay else f"**{text}**"


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def print_table(command: Path, folder: Path) -> None:
    cases = [(load, loss) for load in LOADS for loss in LOSSES]
    print_row("trace", *(f"{load}, {loss:g}" for load, loss in cases))
    print("|---|" + "--:|" * len(cases))

    def measure(name: str, file: Path) -> None:
        options = (f"--link 1Mbps --load {load} --loss {loss}" for load, loss in cases)
        print_row(name, *(cell(size(command, file, option)) for option in options))

    for name, trace in (*traces.public(), *traces.synthetic(SEED)):
        measure(name, traces.write(trace, folder / "trace.txt"))
    if capture := traces.data("captures/example-headers.pcap"):
        measure("a capture of 4,631 packets", capture)


def main() -> None:
    command = build("teletraffic")
    with tempfile.TemporaryDirectory() as folder:
        print_table(command, Path(folder))


if __name__ == "__main__":
    main()
