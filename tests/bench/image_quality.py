"""Prints the table of image quality in docs/results.md."""

import json
import subprocess
from pathlib import Path
from typing import Any

PROGRAM = str(Path(__file__).resolve().parents[2] / "build" / "bin" / "ipmscope-cli")
PHANTOMS = ("inclusions", "letters", "thorax", "grains", "bars")


def solve(options: str) -> Any:
    command = [PROGRAM, "solve", "tomography", "--level", "128", "--energies", "1", "--json", *options.split()]
    return json.loads(subprocess.run(command, capture_output=True, check=True).stdout)


def error_of(result: Any) -> float:
    return float(result["quality"][0]["value"])


def row(problem: str) -> list[float]:
    rivals = [solve(f"{problem} --preset quick --classical --sirt-iterations {count}")
              for count in (12, 25, 50, 100, 200, 400)]
    fbp, sirt = (min(each["classical_errors"][method]["value"] for each in rivals) for method in (0, 1))
    usual = solve(f"{problem} --penalty tv")
    weights = [usual["settings"]["weight"] * 2 ** (step / 2) for step in range(-3, 4)]
    best = min(error_of(solve(f"{problem} --penalty tv --preset quick --weight {weight}")) for weight in weights)
    return [fbp, sirt, error_of(solve(problem)), error_of(solve(f"{problem} --penalty gradient --weight auto")),
            error_of(usual), error_of(solve(f"{problem} --penalty tv --weight auto")), best]


if __name__ == "__main__":
    print("| Phantom | Views, noise | FBP | SIRT | `norm` | `gradient`, `auto` | `tv` | `tv`, `auto` | `tv`, best |")
    print("|---|---|" + "--:|" * 7)
    for views, noise in ((20, 0.01), (60, 0.05)):
        for phantom in PHANTOMS:
            errors = " | ".join(f"{each:.3f}" for each in row(f"--phantom {phantom} --angles {views} --noise {noise}"))
            print(f"| `{phantom}` | {views}, {noise:.0%} | {errors} |", flush=True)
