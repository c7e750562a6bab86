"""Measures how much each of the solver's own constants matters, and prints the table of docs/constants.md.

It builds a copy of the command line in which a constant can be scaled from the environment.
"""

import json
import math
import os
import re
import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from compare_rules import DATA, ROOT

WORK = ROOT / "build" / "varied"
LARGEST_FILE = 60_000
FOLDERS = ("netlib", "maros", "netlib-infeasible")
MODELS = [[str(path)] for folder in FOLDERS for path in sorted((DATA / folder).glob("*"))
          if path.suffix.lower() in (".mps", ".qps") and path.stat().st_size < LARGEST_FILE]
IMAGES = [["tomography", "--phantom", name] for name in ("inclusions", "letters", "bars", "thorax", "grains")]
CONTROLS = [["pde", "--beta", beta] for beta in ("1e-4", "1e-5", "1e-6")]
EVERYTHING = MODELS + IMAGES + CONTROLS + [["sensing", "--sparco", number] for number in ("9", "10", "11")]

# Each file, the problems that it bears on, and its constants.
CONSTANTS = {
    "ipm/rules/named_rule.hpp": (EVERYTHING, "negligibleShareOfAsked"),
    "ipm/rules/neighbourhood_rule.cpp": (EVERYTHING, "kappa"),
    "ipm/progress_watch.cpp": (MODELS, "progressShare idleBeforeTightening tighteningFactor tightest"),
    "ipm/inner/inner_solver.cpp": (MODELS, "shareOfCurrent shareOfAsked"),
    "ipm/steps/direction_finder.cpp": (MODELS + CONTROLS, "leastGain leastKept"),
    "problems/explicit/standard_form.cpp": (MODELS, "farAbove smallVariable "
                                            "smallObjective geometricRoundsOfLp ruizRounds leastEntry looseBound"),
    "problems/explicit/mehrotra_start.cpp": (MODELS, "farBound leastShift startRegularisation"),
    "problems/explicit/explicit_problem.cpp": (MODELS, "restartFactor smallActivity"),
    "problems/explicit/preconditioners/factored_preconditioner.cpp": (
        MODELS, "longSolve shortSolve tuningShrinks tuningGrows mostTuning"),
    "problems/tomography/tomography_starts.cpp": (IMAGES, "shareOfGradient"),
    "problems/tomography/preconditioners/coarse_space.cpp": (IMAGES, "frequenciesPerRoot"),
    "problems/pde/control_problem.cpp": (CONTROLS, "adjointSize"),
}


def build() -> dict[str, float]:
    """Returns the constants' values."""
    shutil.rmtree(WORK, ignore_errors=True)
    shutil.copytree(ROOT, WORK, ignore=shutil.ignore_patterns("build", "build-*", ".git", "public"))
    values = {}
    for file, (_, names) in CONSTANTS.items():
        path = WORK / "core" / file
        text = path.read_text().replace("\n#include", "\n#include <cstdlib>\n#include", 1)
        for name in names.split():
            found = re.search(rf"constexpr (double|int) {name} = ([-+.e\d]+);", text)
            if found is None:
                raise SystemExit(f"{file} has no constant {name}")
            values[name] = int(found[2]) if found[1] == "int" else float(found[2])
            chosen = f'getenv("{name}") ? atof(getenv("{name}")) : {found[2]}'
            text = text.replace(found[0], f"const {found[1]} {name} = {chosen};")
            # Other constants may follow from it.
            text = re.sub(rf"constexpr ((?:double|int) \w+ = [^;]*\b{name}\b)", r"const \1", text)
        path.write_text(text)
    for command in (["-S", ".", "-B", "build", "-G", "Ninja", "-DCMAKE_UNITY_BUILD=ON", "-DIPMSCOPE_WINDOW=OFF"],
                    ["--build", "build"]):
        subprocess.run(["cmake", *command], cwd=WORK, check=True, stdout=subprocess.DEVNULL)
    return values


def products(changed: dict[str, str], problem: list[str]) -> int | None:
    """None if the problem is left undecided."""
    command = [str(WORK / "build" / "bin" / "ipmscope-cli"), "solve", *problem, "--json", "--threads", "1"]
    result = json.loads(subprocess.run(command, capture_output=True, env=os.environ | changed, check=False).stdout)
    decided = result["status"] in ("optimal", "primal_infeasible", "dual_infeasible")
    return int(result["operator_products"]) if decided else None


def solve_all(problems: list[list[str]], changed: dict[str, str]) -> list[int | None]:
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return list(pool.map(partial(products, changed), problems))


def neighbours(value: float) -> tuple[float, float]:
    if 0.5 < value < 1.5:
        return 1 + (value - 1) * (2 if value < 1 else 0.5), 1 + (value - 1) * (0.5 if value < 1 else 2)
    if isinstance(value, int):
        return value // 2, value * 2
    factor = 2 if 0.2 < value < 100 else 10
    return value / factor, value * factor


def main() -> None:
    values = build()
    print(f"{len(MODELS)} models\n\n| File | Constant | Value | Lower | Higher |\n|---|---|--:|--:|--:|")
    for file, (problems, names) in CONSTANTS.items():
        usual = solve_all(problems, {})
        for name in names.split():
            cells = []
            for value in neighbours(values[name]):
                varied = solve_all(problems, {name: str(value)})
                logs = [math.log(after / before) for before, after in zip(usual, varied) if before and after]
                lost = sum(before is not None and after is None for before, after in zip(usual, varied))
                ratio = math.exp(sum(logs) / len(logs))
                cells.append(f"{value:g}: {ratio:.2f}" + (f", {lost} lost" if lost else ""))
            print(f"| `{file.rsplit('/', 1)[1]}` | `{name}` | {values[name]:g} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
