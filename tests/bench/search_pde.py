"""Searches for settings under which the paper's rule saves on PDE control what the paper's table shows."""

import argparse
import itertools
import os
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

from compare_rules import ROOT, Json, ask

BETAS = {1e-4: 20, 1e-5: 100, 1e-6: 300}
# In units of the default upper bound.
BOUNDS = {"default": (0, 1), "half": (0, 0.5), "two-sided": (-1, 1), "loose": (-100, 100)}
DESIRED = ["peak", "wave", "plateau"]
TOLERANCES = ["1e-8", "1e-6", "1e-4"]
INDICATORS = ["p,d,mx,ms", "d,mx,ms", "mx,ms", "p,d", "d", "mu,mx,ms"]
# The paper's slowest run takes 24.
MOST_OUTER = 60


@dataclass
class Setting:
    desired: str
    bounds: str
    tol: str

    def problems(self, sizes: list[str]) -> list[list[str]]:
        least, most = BOUNDS[self.bounds]
        return [f"pde --nc {nc} --beta {beta} --desired {self.desired} --control-min {least * unit} "
                f"--control-max {most * unit}".split() for nc in sizes for beta, unit in BETAS.items()]


def total(runs: list[Json], key: str) -> int:
    return sum(run[key] for run in runs)


def worst_error(runs: list[Json], optima: list[Json]) -> float:
    return max(abs(float(run["objective"] / optimum["objective"]) - 1) for run, optimum in zip(runs, optima))


def rows_of(program: str, setting: Setting, sizes: list[str]) -> list[tuple[float, str]]:
    """A row for each choice of indicators under which every run ends optimal, with its saving."""
    def solve_all(*options: str) -> list[Json]:
        return [ask(program, ["solve", *problem, *options]) for problem in setting.problems(sizes)]

    in_paper = ["--preset", "paper", "--tol", setting.tol, "--max-outer", str(MOST_OUTER)]
    optima = solve_all("--rule", "fixtol")
    rival = solve_all(*in_paper, "--rule", "fixtol")
    rows = []
    for indicators in INDICATORS:
        runs = solve_all(*in_paper, "--indicators", indicators)
        if all(run["status"] == "optimal" for run in runs + rival):
            saving = 1 - total(runs, "inner_iterations") / total(rival, "inner_iterations")
            outer = total(runs, "outer_iterations") / total(rival, "outer_iterations")
            rows.append((saving, f"| {setting.desired} | {setting.bounds} | {setting.tol} | {indicators} "
                                 f"| {saving:.0%} | {outer:.2f} | {worst_error(runs, optima):.1e} |"))
    return rows


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", default=str(ROOT / "build" / "bin" / "ipmscope-cli"))
    parser.add_argument("--nc", default="5", help="a list, such as 5,6,7")
    arguments = parser.parse_args()
    settings = [Setting(*choice) for choice in itertools.product(DESIRED, BOUNDS, TOLERANCES)]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        found = pool.map(lambda setting: rows_of(arguments.program, setting, arguments.nc.split(",")), settings)
        rows = sorted(itertools.chain.from_iterable(found), reverse=True)
    print("| Desired state | Bounds | `tol` | Indicators | Saved | Outer, on `fixtol` | Worst error in f |")
    print("|---|---|---|---|--:|--:|--:|")
    print("\n".join(text for _, text in rows))
    print(f"\n{len(rows)} of {len(settings) * len(INDICATORS)} settings end optimal on every problem.")


if __name__ == "__main__":
    main()
