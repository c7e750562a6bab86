"""Sets the regions' predicted standard errors against their true scatter over many draws of the noise.

Usage: error_bars.py [DRAWS [CASE...]]. Prints each region's median predicted error over the deviation of its means.
"""

import json
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import numpy.typing as npt

Floats = npt.NDArray[np.float64]

PROGRAM = str(Path(__file__).resolve().parents[2] / "build" / "bin" / "ipmscope-cli")
LEVEL = 48
VIEWS = 60
# Centre, radius, and what each disc adds to the two materials.
DISCS = ((0, 0, 19, 1, 0), (-8, 6, 5.5, -1, 1), (8, -7, 3.5, -0.3, 0.3), (7, 8, 4, -0.6, 0))
REGIONS = {"flat": (-4, -9, 5), "inclusion": (-8, 6, 3.5), "small": (8, -7, 2), "edge": (19, 0, 3),
           "air": (-19, -19, 4)}
ONE_ENERGY = np.array([[0.05, 0.1]])
TWO_ENERGIES = np.array([[0.05, 0.2], [0.025, 0.25]])
# The options, the photons of the open beam or 0 for Gaussian noise, and the attenuations.
CASES = {
    "norm": ("--penalty norm", 0, ONE_ENERGY),
    "gradient": ("--penalty gradient", 0, ONE_ENERGY),
    "tv": ("--penalty tv", 0, ONE_ENERGY),
    "norm-quick": ("--penalty norm --preset quick", 0, ONE_ENERGY),
    "tv-quick": ("--penalty tv --preset quick", 0, ONE_ENERGY),
    "tv-counts": ("--penalty tv", 3000, ONE_ENERGY),
    "tv-weighted": ("--penalty tv --weighting counts", 3000, 2 * ONE_ENERGY),
    "gradient-weighted": ("--penalty gradient --weighting counts", 3000, 2 * ONE_ENERGY),
    "two-norm": ("--penalty norm", 0, TWO_ENERGIES),
    "two-gradient": ("--penalty gradient", 0, TWO_ENERGIES),
    "two-tv": ("--penalty tv", 0, TWO_ENERGIES),
    "two-tv-weighted": ("--penalty tv --weighting counts --preset quick", 5000, TWO_ENERGIES),
    "two-tv-fractions": ("--penalty tv --fractions on --preset quick", 0, TWO_ENERGIES),
}


def line_integrals() -> Floats:
    """For each material, in closed form, and averaged over the width of a bin."""
    angles = np.pi * np.arange(VIEWS)[:, None] / VIEWS
    bins = (np.arange(4 * LEVEL) + 0.5) / 4 - LEVEL / 2
    sinograms = np.zeros((2, VIEWS, 4 * LEVEL))
    for x, y, radius, *amounts in DISCS:
        offsets = bins - x * np.cos(angles) - y * np.sin(angles)
        sinograms += np.multiply.outer(amounts, 2 * np.sqrt(np.maximum(0, radius**2 - offsets**2)))
    return np.asarray(sinograms.reshape(2, VIEWS, LEVEL, 4).mean(axis=3))


def labels() -> Floats:
    along = np.arange(LEVEL) - (LEVEL - 1) / 2
    image = np.zeros((LEVEL, LEVEL))
    for label, (x, y, radius) in enumerate(REGIONS.values(), 1):
        image[np.hypot(along - x, -along[:, None] - y) <= radius] = label
    return image


def measure(case: str, seed: int, folder: Path) -> list[tuple[float, float]]:
    """Each region's mean and predicted error, material by material."""
    options, photons, attenuation = CASES[case]
    random = np.random.default_rng(seed)
    command = [PROGRAM, "solve", "scan", *options.split(), "--level", str(LEVEL), "--pixel-size", "1", "--json",
               "--axis-offset", "0", "--angle-range", "0:180", "--threads", "1",
               "--regions", str(folder / "labels.npy")]
    command += ["--data", "counts", "--white", str(photons)] if photons else ["--data", "log"]
    if len(attenuation) == 2:
        command += ["--attenuation", ",".join(map(str, attenuation.flat))]
    for energy, clean in enumerate(np.tensordot(attenuation, line_integrals(), 1)):
        path = folder / f"{seed}-{energy}.npy"
        np.save(path, random.poisson(photons * np.exp(-clean)) if photons else random.normal(clean, 0.04))
        command += ["--sinogram", str(path)]
    rows = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)["regions"]
    return [(row["mean"], row["standard_error"]) for row in sorted(rows, key=lambda row: str(row["material"]))]


def calibrate(case: str, draws: int, folder: Path) -> None:
    with ThreadPoolExecutor(2) as pool:
        found = np.array(list(pool.map(lambda seed: measure(case, seed, folder), range(draws))))
    ratios = np.median(found[:, :, 1], axis=0) / found[:, :, 0].std(axis=0, ddof=1)
    materials = ("".join(f"{ratio:10.3g}" for ratio in own) for own in ratios.reshape(-1, len(REGIONS)))
    print(f"{case:18}", " |".join(materials), flush=True)


if __name__ == "__main__":
    print(" " * 18, "".join(f"{name:>10}" for name in REGIONS))
    with tempfile.TemporaryDirectory() as scratch:
        np.save(f"{scratch}/labels.npy", labels())
        for name in sys.argv[2:] or CASES:
            calibrate(name, int(sys.argv[1]) if len(sys.argv) > 1 else 100, Path(scratch))
