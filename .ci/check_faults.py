"""Designs the growing tube for two published plants with a pole near 1, if they are beside the clone.

The first lines of each file state what the exact tube takes of one limit, and how often W fits.
"""

import json
import pathlib
import re
import subprocess
import sys
from typing import Any

ROOT = pathlib.Path(__file__).resolve().parent.parent
FAULTS = ROOT.parent / "shared" / "faults"
TUBEMPC = ["java", "-jar", str(ROOT / "simulator" / "target" / "tubempc.jar")]
PROBLEMS = ["airliner.yaml", "boiler.yaml"]

NUMBER = r"(\d+(?:\.\d+)?)"
TOLERANCE = 0.01


def run(*arguments: object) -> Any:
    """Returns the JSON object that a command prints. Any exit code but 0 is an error."""
    command = TUBEMPC + [str(argument) for argument in arguments] + ["--json"]
    return json.loads(subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout)


def require_close(subject: str, found: float, right: float) -> None:
    if not abs(found - right) <= TOLERANCE * right:
        sys.exit(f"{subject} is {found}, and should be {right}")


def check(problem: pathlib.Path) -> None:
    text = problem.read_text(encoding="utf-8")
    stated = re.search(rf"of (\w+), where the exact one takes {NUMBER}\. Right: \D*{NUMBER}", text)
    if stated is None:
        sys.exit(f"{problem.name} does not state its right answer")
    design = run("design", problem)
    amount = next(each["margin"] for each in design["margins"] if each["limit"].startswith(f"{stated[1]} <="))
    require_close(f"{problem.name}: the margin of {stated[1]}", amount, float(stated[2]))
    require_close(f"{problem.name}: largestScale", design["largestScale"], float(stated[3]))
    if not design["gap"] <= TOLERANCE:
        sys.exit(f"{problem.name}: the gap is {design['gap']}")
    run("simulate", problem, "--runs", 2)
    print(f"{problem.name}: W fits {design['largestScale']:.3f} times, and every limit is kept")


def main() -> None:
    if not FAULTS.is_dir():
        print(f"Skipped {' and '.join(PROBLEMS)}: there is no folder ../shared/faults.")
        return
    for name in PROBLEMS:
        check(FAULTS / name)


if __name__ == "__main__":
    main()
