"""Fail if a crate uses its own layer or above, or a library the command's crates."""

import json
import subprocess
import sys
from typing import Any

LAYERS = {
    "phasetype": 0,
    "teletraffic-discrete": 0,
    "fbm": 0,
    "teletraffic-traces": 0,
    "phph1n": 1,
    "teletraffic-diffusion": 1,
    "teletraffic-tss": 2,
    "teletraffic-sizing": 2,
    "teletraffic-maps": 3,
    "teletraffic": 4,
    "teletraffic-python": 4,
    "teletraffic-benches": 5,
    "teletraffic-compatibility": 5,
}
COMMAND_ONLY = {
    "clap",
    "csv",
    "indicatif",
    "plotters",
    "serde_json",
    "toml",
}

# The libraries of the methods read no files, and know nothing of those that do.
FILE_CRATES = {"teletraffic-traces", "teletraffic-sizing", "teletraffic-maps"}
FILES_ONLY = FILE_CRATES | {
    "encoding_rs",
    "etherparse",
    "flate2",
    "pcap-parser",
    "roxmltree",
}


def faults(package: dict[str, Any]) -> list[str]:
    name = package["name"]
    if name not in LAYERS:
        return [f"{name} has no layer"]
    found = []
    for dependency in package["dependencies"]:
        used = dependency["name"]
        if LAYERS.get(used, -1) >= LAYERS[name]:
            found.append(f"{name} uses {used}, which is not in a lower layer")
        is_library = LAYERS[name] < LAYERS["teletraffic"]
        if is_library and dependency["kind"] != "dev" and used in COMMAND_ONLY:
            found.append(f"{name} uses {used}, which is for the command only")
        if is_library and name not in FILE_CRATES and used in FILES_ONLY:
            found.append(f"{name} uses {used}, which is for reading files")
    return found


def main() -> None:
    command = ["cargo", "metadata", "--no-deps", "--format-version", "1"]
    packages = [
        package
        for folder in (".", "crates/python")
        for package in json.loads(subprocess.check_output(command, cwd=folder))[
            "packages"
        ]
    ]
    found = [fault for package in packages for fault in faults(package)]
    if found:
        sys.exit("\n".join(found))
    print(f"the layers hold for {len(packages)} crates")


if __name__ == "__main__":
    main()
