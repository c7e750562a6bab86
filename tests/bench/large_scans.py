"""Measures the memory that one slice of a 10 GB scan takes, and what a volume costs beside its slices."""

import os
import tempfile
import zlib
from pathlib import Path
from typing import Any

import h5py
import numpy as np
import tifffile
from whole_runs import run


def counts(views: int, bins: int) -> Any:
    """Of a disc with a hole, both off the axis."""
    angle, t = np.arange(views)[:, None] * np.pi / views, np.linspace(-1, 1, bins)

    def disc(x: float, radius: float) -> Any:
        return np.sqrt(np.maximum(radius ** 2 - (t - x * np.cos(angle)) ** 2, 0))

    return np.random.default_rng(1).poisson(3e4 * np.exp(2 * disc(0.3, 0.2) - 2 * disc(0.1, 0.7))).astype("u2")


def one_slice() -> None:
    """Only the middle row is written. The files are sparse or compressed, so that they need little disk."""
    views, rows, bins = shape = 1800, 1400, 2048
    middle, sinogram = (rows - 1) // 2, counts(views, bins)
    np.lib.format.open_memmap("scan.npy", "w+", "u2", shape)[:, middle] = sinogram  # type: ignore[no-untyped-call]
    tifffile.memmap("scan.tif", shape=shape, dtype="u2", bigtiff=True)[:, middle] = sinogram
    Path("frames").mkdir()
    frame = np.zeros((rows, bins), "u2")
    with h5py.File("scan.nxs", "w") as file:
        file["entry/detector/image_key"] = np.zeros(views)
        file["entry/sample/rotation_angle"] = np.arange(views) * 180 / views
        frames = file.create_dataset("entry/detector/data", shape, "u2", chunks=(1, rows, bins), compression="gzip")
        for view in range(views):
            frame[middle] = sinogram[view]
            frames.id.write_direct_chunk((view, 0, 0), zlib.compress(frame.tobytes(), 1))
            tifffile.memmap(f"frames/{view}.tif", shape=frame.shape, dtype="u2")[middle] = sinogram[view]
    for name in ("scan.npy", "scan.tif", "frames", "scan.nxs"):
        output, seconds, megabytes = run("solve", "scan", "--sinogram", name, "--angle-range=0:180", "--level=256")
        print(f"{name}\t{megabytes:.0f} MB and {seconds:.0f} s\t{output.splitlines()[1]}")


def volume() -> None:
    np.save("stack.npy", np.repeat(counts(180, 160)[:, None], 100, axis=1))
    scan = ["solve", "scan", "--sinogram", "stack.npy", "--angle-range", "0:180", "--solution", "volume.npy"]
    one = float(np.median([run(*scan)[1] for _ in range(5)]))
    for slices in (10, 100):
        _, seconds, megabytes = run(*scan, "--slices", f"0:{slices}")
        print(f"{slices} slices\t{seconds / one:.0f} times one solve of {one:.2f} s, in {megabytes:.0f} MB")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        one_slice()
        volume()
