"""Solves the public LP and QP collections under each rule, and prints the table of docs/results.md."""

import argparse
import csv
import json
import os
import subprocess
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import repeat
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
DATA = Path(os.environ.get("IPMSCOPE_DATA") or ROOT / "tests" / "data" / "public")
COLLECTIONS = {"netlib": "cg", "maros": "minres"}


@dataclass
class Outcome:
    name: str
    status: str
    error: float
    outer: int
    inner: int
    seconds: float

    @property
    def solved(self) -> bool:
        return self.status == "optimal" and self.error <= 1e-6


def solve(command: list[str], path: Path, optimum: float) -> Outcome:
    finished = subprocess.run([*command, str(path)], capture_output=True, text=True, check=False)
    result = json.loads(finished.stdout)
    objective = result["objective"]
    error = float("inf") if objective is None else abs(objective - optimum) / (1 + abs(optimum))
    return Outcome(path.name, result["status"], error, result["outer_iterations"], result["inner_iterations"],
                   result["seconds"])


def solve_collection(command: list[str], folder: Path) -> list[Outcome]:
    with (folder / "optima.csv").open() as table:
        optima = {folder / row["file"]: float(row["objective"]) for row in csv.DictReader(table)}
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return list(pool.map(solve, repeat(command), optima.keys(), optima.values()))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, epilog="Other options go to the solver.")
    parser.add_argument("--program", default=str(ROOT / "build" / "bin" / "ipmscope-cli"))
    parser.add_argument("--rules", default="fixtol,vartol,indicators,neighbourhood,payoff")
    arguments, options = parser.parse_known_args()

    print("| Collection | Rule | Solved | Outer | Inner | Seconds | Missed |\n|---|---|--:|--:|--:|--:|---|")
    for name, method in COLLECTIONS.items():
        command = [arguments.program, "solve", "--json", "--threads", "1", "--method", method, *options]
        by_rule = {rule: solve_collection([*command, "--rule", rule], DATA / name)
                   for rule in arguments.rules.split(",")}
        # Iterations are summed over the problems that every rule solves.
        common = [all(outcome.solved for outcome in row) for row in zip(*by_rule.values())]
        for rule, outcomes in by_rule.items():
            counted = [outcome for outcome, counts in zip(outcomes, common) if counts]
            missed = ", ".join(f"{o.name} ({o.status}, {o.error:.0e})" for o in outcomes if not o.solved)
            print(f"| {name} | `{rule}` | {sum(o.solved for o in outcomes)} of {len(outcomes)} "
                  f"| {sum(o.outer for o in counted):,} | {sum(o.inner for o in counted):,} "
                  f"| {sum(o.seconds for o in counted):.1f} | {missed} |")


if __name__ == "__main__":
    main()
