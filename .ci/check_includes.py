"""Fails if an include points against the order of the layers, or a library shows up where it should not."""

import re
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]

# Each layer, and the ones directly below it.
BELOW: dict[str, list[str]] = {
    "app": ["ui"],
    "ui": ["core/study"],
    "core/study": ["core/problems"],
    "core/problems": ["core/ipm", "core/io"],
    "core/ipm": ["core/krylov"],
    "core/krylov": ["core/linalg"],
    "core/linalg": ["core/support"],
    "core/io": ["core/support"],
    "core/support": [],
}

# A pattern of headers, and the pattern of the files that may include them.
CONFINED = {
    r"Q(Chart|\w+Series|ValueAxis)": r"ui/plots/(plot_pane|pane_series)\.",
    r"Q[A-Zt]": r"ui/|app/window/",
    r"Eigen/": r"core/.*\.cpp|core/linalg/eigen\.hpp",
    r"core/linalg/eigen\.hpp": r"core/.*\.cpp",
}


def reachable(layer: str) -> set[str]:
    return {layer}.union(*(reachable(lower) for lower in BELOW[layer]))


def is_allowed(file: str, layer: str, quote: str, header: str) -> bool:
    if quote == '"' and not any(header.startswith(f"{lower}/") for lower in reachable(layer)):
        return False
    return all(re.match(files, file) for headers, files in CONFINED.items() if re.match(headers, header))


def main() -> int:
    faults = []
    for path in sorted(path for top in ("app", "ui", "core") for path in (ROOT / top).rglob("*.[ch]pp")):
        file = path.relative_to(ROOT).as_posix()
        layer = next((name for name in BELOW if file.startswith(f"{name}/")), None)
        if layer is None:
            faults.append(f"{file} lies in no layer")
            continue
        for quote, header in re.findall(r'^#include ([<"])([^>"]+)', path.read_text(), re.MULTILINE):
            if not is_allowed(file, layer, quote, header):
                faults.append(f"{file} may not include {header}")
    for fault in faults:
        print(fault)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
