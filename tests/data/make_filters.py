"""Writes filters.h5 with the HDF5 plugins that Debian packages, as a check on ipmscope's own filters.

It needs hdf5-filter-plugin and hdf5-filter-plugin-blosc-serial.
"""

from pathlib import Path

import h5py
import numpy as np

FILTERS = {
    "bzip2": (307, (9,)),
    "lz4": (32004, ()),
    "lz4_in_blocks": (32004, (50_000,)),
    "blosclz": (32001, (0, 0, 0, 0, 5, 1, 0)),
    "blosc_lz4": (32001, (0, 0, 0, 0, 5, 1, 1)),
    "blosc_zlib": (32001, (0, 0, 0, 0, 5, 0, 4)),
    "blosc_zstd_bits": (32001, (0, 0, 0, 0, 5, 2, 5)),
}

with h5py.File(Path(__file__).with_name("filters.h5"), "w") as file:
    data = (np.arange(1, 90_001) % 7).astype("u2").reshape(300, 300)
    for name, (number, settings) in FILTERS.items():
        file.create_dataset(name, data=data, chunks=data.shape, compression=number, compression_opts=settings)
    few = np.arange(1, 43, dtype="u1").reshape(6, 7)
    file.create_dataset("lz4_not_shrunk", data=few, chunks=few.shape, compression=32004)
