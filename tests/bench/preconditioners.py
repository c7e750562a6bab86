"""Counts the products that each preconditioner needs. Usage: preconditioners.py DATA_FOLDER"""

import os
import sys

from whole_runs import solve

CHALK = "ct/chalkpoxy/chalkpoxy_sinogram_binning"
TOMOGRAPHY = {
    "inclusions, level 512": "tomography --level 512",
    **{phantom: f"tomography --level 256 --phantom {phantom}"
       for phantom in ("inclusions", "letters", "bars", "thorax", "grains")},
    "Helsinki disc": "ct/htc2022/htc2022_ta_full.mat --level 128 --every 11 --pixel-size 0.593288",
    "Tooth": "ct/tooth/tooth.h5 --level 256",
    "Chalk in epoxy": f"scan --sinogram {CHALK}_low8.mat --sinogram {CHALK}_8.mat --layout detectors-first "
                      "--angle-range 0:360 --bin-size 0.4 --source-origin 410.66 --source-detector 553.74 --every 11 "
                      "--attenuation 0.0395,0.0928,0.0212,0.0653",
}


def compare(name: str, problem: str, preconditioners: tuple[str, ...]) -> None:
    runs = {each: solve(f"{problem} --preconditioner {each}") for each in preconditioners}
    print(f"{name}: " + ", ".join(f"{each} {run['operator_products']} ({run['status']})" for each, run in runs.items()))


if __name__ == "__main__":
    if len(sys.argv) < 2:
        raise SystemExit(__doc__)
    os.chdir(sys.argv[1])
    for title, options in TOMOGRAPHY.items():
        compare(title, options, ("paper", "coarse"))
    compare("PDE", "pde --nc 7 --beta 1e-6", ("paper", "chebyshev", "adaptive"))
