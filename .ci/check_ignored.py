"""Fail unless the ignored tests named `slow_*` are just those ignored as "slow".

Without the public data, .ci/run picks the ignored tests by that name.
"""

import re
import subprocess
import sys
from pathlib import Path

IGNORED = re.compile(r"^\s*#\[ignore\b(.*)\]\s*(?:#\[.*\s*)*fn (\w+)", re.MULTILINE)


def main() -> None:
    faults = []
    for path in subprocess.check_output(["git", "ls-files", "*.rs"], text=True).split():
        for reason, name in IGNORED.findall(Path(path).read_text(encoding="utf-8")):
            is_slow = reason == ' = "slow"'
            if is_slow and not name.startswith("slow_"):
                faults.append(f"{path}: {name} is slow, so begin its name with slow_")
            if not is_slow and "slow_" in name:
                faults.append(f'{path}: {name} needs #[ignore = "slow"] or a new name')
    if faults:
        sys.exit("\n".join(faults))


if __name__ == "__main__":
    main()
