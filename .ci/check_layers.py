"""Fail if a crate uses its own layer or above, or a library the command's crates."""

import json
import subprocess
import sys
from typing import Any

LAYERS = {
    "phasetype": 0,
    "teletraffic-discrete": 0,
    "fbm": 0,
    "phph1n": 1,
    "teletraffic-diffusion": 1,
    "teletraffic-tss": 2,
    "teletraffic": 3,
    "teletraffic-benches": 4,
    "teletraffic-compatibility": 4,
}
COMMAND_ONLY = {
    "clap",
    "csv",
    "encoding_rs",
    "flate2",
    "indicatif",
    "pcap-parser",
    "plotters",
    "roxmltree",
    "serde_json",
    "toml",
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
    return found


def main() -> None:
    command = ["cargo", "metadata", "--no-deps", "--format-version", "1"]
    packages = json.loads(subprocess.check_output(command))["packages"]
    found = [fault for package in packages for fault in faults(package)]
    if found:
        sys.exit("\n".join(found))
    print(f"the layers hold for {len(packages)} crates")


if __name__ == "__main__":
    main()
