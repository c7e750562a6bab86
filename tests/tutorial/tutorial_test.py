"""Follows each walk of docs/tutorial.md in an empty folder, with the programs of the folder given.

An `sh` block must succeed, and print the lines of the `text` block after it, where … stands for anything. A window is
opened, left to finish its run, and closed. What the prose sets in bold must be in a `text` block of the same walk.
"""

import math
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

PAGE = Path(__file__).resolve().parents[2] / "docs" / "tutorial.md"
STEP = re.compile(r"^```sh\n(.*?)^```\n(?:\s*```text\n(.*?)^```\n)?", re.MULTILINE | re.DOTALL)
COUNT = re.compile(r"(?<![\d.])(\d+(?:,\d{3})*)(?!\.?\d)")
WINDOW = 'ipmscope() { command ipmscope "$@" --screenshot window.png; test -s window.png; rm window.png; }\n'


def reads_like(expected: str, line: str) -> bool:
    parts = COUNT.split(expected)
    match = re.fullmatch(COUNT.pattern.join(".*".join(map(re.escape, text.split("…"))) for text in parts[::2]), line)
    # Rounding differs between instruction sets, and moves the counts by a few per cent.
    return match is not None and all(math.isclose(int(a.replace(",", "")), int(b.replace(",", "")), rel_tol=0.06)
                                     for a, b in zip(parts[1::2], match.groups()))


def is_printed(expected: str, output: str) -> bool:
    lines = iter(output.splitlines())
    return all(any(reads_like(wanted, line) for line in lines) for wanted in expected.splitlines())


def follow(walk: str, programs: Path) -> list[str]:
    steps = STEP.findall(walk)
    shown = "".join(expected for _, expected in steps)
    faults = [] if shown else ["no command's output is shown"]
    if walk.count("```") != 2 * sum(bool(block) for step in steps for block in step):
        faults.append("a block is neither a command nor its output")
    faults += [f"no command gives {figure}" for figure in re.findall(r"\*\*(.+?)\*\*", walk, re.DOTALL)
               if not re.search(rf"(?<![\d.]){re.escape(figure)}(?!\.?\d)", shown)]
    faults += [f"{link} does not exist" for link in re.findall(r"\]\(([^)#]+)", walk)
               if not (PAGE.parent / link).exists()]
    with tempfile.TemporaryDirectory() as folder:
        environment = {**os.environ, "PATH": f"{programs}:{os.environ['PATH']}", "QT_QPA_PLATFORM": "offscreen",
                       **dict.fromkeys(("XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_RUNTIME_DIR"), folder)}
        for commands, expected in steps:
            done = subprocess.run(["bash", "-euo", "pipefail", "-c", WINDOW + commands], cwd=folder, env=environment,
                                  stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8")
            if done.returncode != 0 or not is_printed(expected, done.stdout):
                faults.append(f"\n{commands}should succeed and print\n{expected}"
                              f"but ended with status {done.returncode} after\n{done.stdout}")
    return faults


def main() -> int:
    # Blocks are taken whole, because a lesson in one has headings of its own.
    walks = re.findall(r"^## ((?:```.*?```|(?!\n## ).)*)", PAGE.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL)
    faults = [f"{walk.splitlines()[0]}: {fault}" for walk in walks
              for fault in follow(walk, Path(sys.argv[1]).resolve())]
    if len(walks) != 3:
        faults.append("the page promises three walks")
    print("\n".join(faults) or "The tutorial does what it says.")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
