"""Prints the table of two materials in docs/results.md."""

import json
import subprocess
from pathlib import Path
from typing import Any

PROGRAM = str(Path(__file__).resolve().parents[2] / "build" / "bin" / "ipmscope-cli")
PHANTOMS = ("inclusions", "letters", "thorax", "grains", "bars")
METHODS = ("--penalty norm", "--penalty tv --separation paper", "--penalty gradient", "--penalty tv",
           "--penalty tv --fractions on")


def solve(options: str) -> Any:
    command = [PROGRAM, "solve", "tomography", "--json", *options.split()]
    return json.loads(subprocess.run(command, capture_output=True, check=True).stdout)


def cell(result: Any) -> str:
    figures = {each["name"]: each["value"] for each in result["quality"] if each["of"] == "PVC"}
    return f"{figures['Mean']:.2f}, {figures['L2 error']:.3f} ({result['operator_products']})"


if __name__ == "__main__":
    print("| Phantom | FBP | " + " | ".join(f"`{each.removeprefix('--penalty ')}`" for each in METHODS) + " |")
    print("|---|" + "--:|" * (1 + len(METHODS)))
    for phantom in PHANTOMS:
        fbp = solve(f"--phantom {phantom} --classical")["classical_errors"][0]["value"]
        cells = " | ".join(cell(solve(f"--phantom {phantom} {method}")) for method in METHODS)
        print(f"| `{phantom}` | {fbp:.3f} | {cells} |", flush=True)
