"""Compares rules with the tolerances that hindsight picks for each problem, and prints a table of docs/results.md."""

import argparse
import csv
import json
import os
import shlex
import subprocess
import tempfile
from pathlib import Path
from statistics import geometric_mean
from typing import Any, Callable

ROOT = Path(__file__).resolve().parents[2]
DATA = Path(os.environ.get("IPMSCOPE_DATA") or ROOT / "tests" / "data" / "public").resolve()
HALVES = {"development": slice(0, None, 2), "held-out": slice(1, None, 2), "both": slice(None)}

Json = dict[str, Any]
# The rows of `ipmscope-cli bench`, by setting.
Rows = dict[str, list[dict[str, str]]]


def tomography() -> list[str]:
    phantoms = ["inclusions", "letters", "thorax", "grains", "bars"]
    return [f"tomography --level {[64, 96, 64, 128][i // 2 % 4]} --phantom {phantoms[i % 5]} "
            f"--angles {[24, 90, 45, 65, 32, 75, 55][i % 7]} --energies {[2, 2, 1][i // 2 % 3]} --seed {i + 1}"
            for i in range(20)]


def pde() -> list[str]:
    return [f"pde --nc {nc} --beta {beta}" for nc in (5, 6, 7) for beta in (1e-6, 3e-6, 1e-5, 3e-5, 1e-4, 3e-4, 1e-3)]


def sensing() -> list[str]:
    return [f"sensing --sparco {number}" for number in (6, 9, 10, 11, 401, 402, 403, 601, 602, 603, 701, 702, 903)]


def collection(name: str, method: str) -> list[str]:
    with (DATA / name / "optima.csv").open() as table:
        return [f"{DATA / name / file} --method {method}" for file in sorted(r["file"] for r in csv.DictReader(table))]


FAMILIES: dict[str, Callable[[], list[str]]] = {
    "Tomography": tomography,
    "PDE": pde,
    "Sensing": sensing,
    "QPs": lambda: collection("maros", "minres"),
    "LPs": lambda: collection("netlib", "cg"),
}


def ask(program: str, arguments: list[str]) -> Json:
    finished = subprocess.run([program, *arguments, "--json", "--threads", "1"], capture_output=True, text=True,
                              check=False)
    answer: Json = json.loads(finished.stdout)
    return answer


def bench(program: str, problems: list[str], rules: list[str], options: list[str], repeats: int) -> Rows:
    settings = ["default=--rule fixtol", *(f"{rule}=--rule {rule} {shlex.join(options)}" for rule in rules)]
    with tempfile.NamedTemporaryFile("w", suffix=".txt") as listed:
        print(*problems, sep="\n", file=listed, flush=True)
        table = subprocess.run([program, "bench", listed.name, "--baselines", "--threads=1", f"--repeats={repeats}",
                                *(f"--optima={DATA / name / 'optima.csv'}" for name in ("netlib", "maros")),
                                *(f"--setting={setting}" for setting in settings)],
                               stdout=subprocess.PIPE, text=True, check=True).stdout
    rows: Rows = {}
    for row in csv.DictReader(table.splitlines()):
        rows.setdefault(row["setting"], []).append(row)
    return rows


def ratio(rows: Rows, rule: str, key: str, baseline: str) -> str:
    ratios = [float(run[key]) / float(rival[key]) for run, rival in zip(rows[rule], rows[baseline])
              if run["solved"] == "1" and float(rival[key]) > 0]
    return f"{geometric_mean(ratios):.2f}" if ratios else "–"


def solved(rows: Rows, rule: str) -> str:
    # A rule that the problem's method cannot have is refused.
    tried = [run["solved"] for run in rows[rule] if run["status"] != "input_error"]
    return f"{tried.count('1')} of {len(tried)}" if tried else "–"


def print_table(families: dict[str, Rows], rules: list[str]) -> None:
    print("| Rule | | " + " | ".join(families) + " |\n|---|---|" + "--:|" * len(families))
    measures = {"Products, on the steady best": ("operator_products", "steady best"),
                "Products, on the best": ("operator_products", "best tolerance"),
                "Seconds, on the steady best": ("seconds", "steady best"),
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
    parser.add_argument("--repeats", type=int, default=3, help="each time is the least of so many runs")
    arguments, options = parser.parse_known_args()
    rules = arguments.rules.split(",")
    print_table({name: bench(arguments.program, FAMILIES[name]()[HALVES[arguments.half]], rules, options,
                             arguments.repeats) for name in arguments.families.split(",")}, rules)


if __name__ == "__main__":
    main()
