"""Fits the tutorial's tanks and the real heaters' logs, and uses the report of a check in a browser.

The argument is a folder to work in. The heaters are fitted only if their folder is beside the clone.
"""

import json
import pathlib
import subprocess
import sys
from typing import Any

import check_reports

ROOT = pathlib.Path(__file__).resolve().parent.parent
LOGS = ROOT.parent / "shared" / "logs"

# The most that the tube and the noise may take of a limit on a temperature, in degrees.
WIDEST_MARGIN = {"heaters-1s.txt": 3.5}


def run(*arguments: object) -> Any:
    """Returns the JSON object that a command prints. Any exit code but 0 is an error."""
    command = check_reports.TUBEMPC + [str(argument) for argument in arguments] + ["--json"]
    return json.loads(subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout)


def fit(log: pathlib.Path, folder: pathlib.Path) -> None:
    """Requires a file that designs, simulates and explains its own log."""
    problem = folder / f"{log.stem}.yaml"
    inputs, outputs = ("2", "3") if log.stem == "heater-no-header" else ("2,3", "4,5")
    order = run("fit", log, "--inputs", inputs, "--outputs", outputs, "--to", problem)["order"]
    margins = [each["margin"] for each in run("design", problem)["margins"] if each["kind"] == "output"]
    assert margins and max(margins) <= WIDEST_MARGIN.get(log.name, float("inf")), f"{log.name}: {margins}"
    run("simulate", problem, "--runs", 10, "--sampling", "worst-case")
    scale = run("check", problem, log, "--report", problem.with_suffix(".html"))["scale"]
    print(f"{log.name}: order {order}, margins up to {max(margins):.2f}, scale {scale:.2f}", flush=True)


def main() -> None:
    folder = pathlib.Path(sys.argv[1]).resolve()
    tanks = folder / "tanks.csv"
    subprocess.run([sys.executable, str(ROOT / "docs" / "tutorial" / "tanks.py"), str(tanks)], check=True)
    if not LOGS.is_dir():
        print("The heaters' logs are skipped, as their folder is not beside the clone.")
    for log in [tanks, *sorted(LOGS.glob("*.txt"))]:
        fit(log, folder)
    check_reports.check(tanks.with_suffix(".html"))


if __name__ == "__main__":
    main()
