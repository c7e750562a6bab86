"""Compares rules with the tolerances that hindsight picks for each problem, and prints a table of docs/results.md."""

import argparse
import csv
import json
import os
import subprocess
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean
from typing import Any, Callable

ROOT = Path(__file__).resolve().parents[2]
DATA = Path(os.environ.get("IPMSCOPE_DATA") or ROOT / "tests" / "data" / "public")
HALVES = {"development": slice(0, None, 2), "held-out": slice(1, None, 2), "both": slice(None)}

Json = dict[str, Any]


@dataclass
class Problem:
    arguments: list[str]
    optimum: float | None = None

    def is_solved(self, run: Json) -> bool:
        if run["status"] != "optimal":
            return False
        return self.optimum is None or abs(run["objective"] - self.optimum) <= 1e-6 * (1 + abs(self.optimum))


def tomography() -> list[Problem]:
    phantoms = ["inclusions", "letters", "thorax", "grains", "bars"]
    return [Problem(f"tomography --level {[64, 96, 64, 128][i // 2 % 4]} --phantom {phantoms[i % 5]} "
                    f"--angles {[24, 90, 45, 65, 32, 75, 55][i % 7]} --energies {[2, 2, 1][i // 2 % 3]} "
                    f"--seed {i + 1}".split()) for i in range(20)]


def pde() -> list[Problem]:
    return [Problem(f"pde --nc {nc} --beta {beta}".split())
            for nc in (5, 6, 7) for beta in (1e-6, 3e-6, 1e-5, 3e-5, 1e-4, 3e-4, 1e-3)]


def sensing() -> list[Problem]:
    return [Problem(["sensing", "--sparco", str(number)])
            for number in (6, 9, 10, 11, 401, 402, 403, 601, 602, 603, 701, 702, 903)]


def collection(name: str, method: str) -> list[Problem]:
    with (DATA / name / "optima.csv").open() as table:
        return [Problem([str(DATA / name / row["file"]), "--method", method], float(row["objective"]))
                for row in sorted(csv.DictReader(table), key=lambda row: str(row["file"]))]


FAMILIES: dict[str, Callable[[], list[Problem]]] = {
    "Tomography": tomography,
    "PDE": pde,
    "Sensing": sensing,
    "QPs": lambda: collection("maros", "minres"),
    "LPs": lambda: collection("netlib", "cg"),
}


def ask(program: str, arguments: list[str]) -> Json:
    finished = subprocess.run([program, *arguments, "--json", "--threads", "1"], capture_output=True, text=True,
                              check=False)
    if not finished.stdout:
        # A rule that the problem's method cannot have.
        return {"status": "refused"}
    answer: Json = json.loads(finished.stdout)
    return answer


@dataclass
class Comparison:
    problem: Problem
    baselines: Json
    runs: dict[str, Json]


def tuned_baselines(program: str, problem: Problem) -> Json:
    baselines: Json = ask(program, ["tune", *problem.arguments, "--rule", "fixtol", "--baselines"])["baselines"]
    return baselines


def compare(program: str, problem: Problem, baselines: Json, rules: dict[str, list[str]], repeats: int) -> Comparison:
    """The rules and their rival take turns, so that a slow moment of the machine falls on all alike."""
    rival = [f"--{name.replace('_', '-')}={value}" for name, value in baselines["steady"]["options"].items()]
    settings = {"steady": rival, **rules}
    rounds = [{name: ask(program, ["solve", *problem.arguments, *flags]) for name, flags in settings.items()}
              for _ in range(repeats)]
    runs = {name: min((each[name] for each in rounds), key=lambda run: run.get("seconds", 0)) for name in settings}
    return Comparison(problem, baselines | {"steady": runs.pop("steady")}, runs)


def ratio(comparisons: list[Comparison], rule: str, key: str, baseline: str) -> str:
    ratios = [c.runs[rule][key] / c.baselines[baseline][key] for c in comparisons
              if c.problem.is_solved(c.runs[rule]) and c.baselines[baseline][key] > 0]
    return f"{geometric_mean(ratios):.2f}" if ratios else "–"


def solved(comparisons: list[Comparison], rule: str) -> str:
    tried = [c for c in comparisons if c.runs[rule]["status"] != "refused"]
    return f"{sum(c.problem.is_solved(c.runs[rule]) for c in tried)} of {len(tried)}" if tried else "–"


def print_table(families: dict[str, list[Comparison]], rules: list[str]) -> None:
    print("| Rule | | " + " | ".join(families) + " |\n|---|---|" + "--:|" * len(families))
    measures = {"Products, on the steady best": ("operator_products", "steady"),
                "Products, on the best": ("operator_products", "best"),
                "Seconds, on the steady best": ("seconds", "steady"),
                "Outer iterations, on `fixtol`": ("outer_iterations", "default")}
    for rule in rules:
        rows = {title: [ratio(family, rule, *measure) for family in families.values()]
                for title, measure in measures.items()}
        rows["Solved"] = [solved(family, rule) for family in families.values()]
        for number, (title, cells) in enumerate(rows.items()):
            print(f"| {f'`{rule}`' if number == 0 else ''} | {title} | " + " | ".join(cells) + " |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, epilog="Other options go to the rules' runs.")
    parser.add_argument("--program", default=str(ROOT / "build" / "bin" / "ipmscope-cli"))
    parser.add_argument("--rules", default="payoff,neighbourhood,energy")
    parser.add_argument("--half", choices=HALVES, default="held-out")
    parser.add_argument("--families", default=",".join(FAMILIES))
    parser.add_argument("--repeats", type=int, default=5, help="each time is the least of so many runs")
    arguments, options = parser.parse_known_args()
    rules = {rule: ["--rule", rule, *options] for rule in arguments.rules.split(",")}

    families = {}
    for name in arguments.families.split(","):
        problems = FAMILIES[name]()[HALVES[arguments.half]]
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            baselines = list(pool.map(lambda problem: tuned_baselines(arguments.program, problem), problems))
        families[name] = [compare(arguments.program, problem, tuned, rules, arguments.repeats)
                          for problem, tuned in zip(problems, baselines)]
    print_table(families, list(rules))


if __name__ == "__main__":
    main()
