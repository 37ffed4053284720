"""Runs the published plants as they are, if their folder is beside the clone.

Each must keep its guarantee under `horizon: auto`, and end at its goal: within the tube around the
regulator's steady state, or around the last reference.
"""

import csv
import json
import pathlib
import re
import subprocess
import sys
from typing import Any

ROOT = pathlib.Path(__file__).resolve().parent.parent
PUBLISHED = ROOT.parent / "shared" / "published"
TUBEMPC = ["java", "-jar", str(ROOT / "simulator" / "target" / "tubempc.jar")]

# The plan may still have this share of its way to go.
ARRIVED = 0.02


def run(*arguments: object, lines: str = "") -> list[Any]:
    """Returns the JSON objects that a command prints. Any exit code but 0 is an error."""
    command = TUBEMPC + [str(argument) for argument in arguments] + ["--horizon", "auto"]
    done = subprocess.run(command, input=lines, stdout=subprocess.PIPE, text=True, check=True)
    return [json.loads(line) for line in done.stdout.splitlines()]


def cost_to_go(weight: list[list[float]], state: list[float], goal: list[float]) -> float:
    off = [value - wanted for value, wanted in zip(state, goal)]
    return sum(off[i] * entry * off[j] for i, row in enumerate(weight) for j, entry in enumerate(row))


def remaining_share(problem: pathlib.Path, trace: pathlib.Path) -> float:
    """Returns the largest share of its way that a run's plan has left at the last step."""
    with trace.open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    design = run("design", problem, "--json")[0]
    size = len(design["A"])
    plans = [[float(row[f"z{j + 1}"]) for j in range(size)] for row in rows]
    ends = [plan for plan, row in zip(plans, rows) if row["step"] == rows[-1]["step"]]

    references = re.findall(r"reference: (\[.*?\])", problem.read_text(encoding="utf-8").split("events:")[-1])
    if "events:" not in problem.read_text(encoding="utf-8"):
        goal, weight = design["steadyState"]["state"], design["terminalCost"]
        whole = cost_to_go(weight, plans[0], goal)
        return float(max(cost_to_go(weight, end, goal) / whole for end in ends) ** 0.5)

    # With tracking, the cost of a plan is zero exactly at the reference.
    lines = [f'{{"reference": {references[-1]}}}'] + [json.dumps({"x": x}) for x in [plans[0]] + ends]
    target, first, *last = run("control", problem, lines="\n".join(lines))
    if max(abs(a - b) for a, b in zip(target["target"], json.loads(references[-1]))) > 1e-9:
        sys.exit(f"{problem.name}: the reference cannot be reached")
    return float(max(reply["cost"] / first["cost"] for reply in last) ** 0.5)


def main() -> None:
    problems = sorted(PUBLISHED.glob("*.yaml"))
    for problem in problems:
        trace = pathlib.Path(sys.argv[1]) / "published.csv"
        run("simulate", problem, "--runs", 20, "--sampling", "vertex", "--csv", trace, "--json")
        share = remaining_share(problem, trace)
        print(f"{problem.name}: every limit kept, with {100 * share:.2f} % of the way left")
        if not share <= ARRIVED:
            sys.exit(f"{problem.name} does not arrive")
    print(f"{len(problems)} published plants ran.")


if __name__ == "__main__":
    main()
