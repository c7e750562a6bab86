"""Downloads the public data that tests and benchmarks read. Files that are already right are kept."""

import argparse
import hashlib
import io
import os
import sys
from collections import defaultdict
from pathlib import Path

import scipy.io

from manifest import File, Manifest, read_manifest
from repository import GitError, read_files

HERE = Path(__file__).resolve().parent


def write(path: Path, contents: bytes) -> None:
    """An interruption leaves no half of a file under its name."""
    if path.is_file() and path.read_bytes() == contents:
        return
    path.parent.mkdir(parents=True, exist_ok=True)
    part = path.with_name(path.name + ".part")
    part.write_bytes(contents)
    part.replace(path)


def checksum(contents: bytes) -> str:
    return hashlib.sha256(contents).hexdigest()


def download(repository: str, commit: str, files: list[File], folder: Path) -> list[str]:
    """Writes each file that arrives as listed, and returns what went wrong with the others."""
    print(f"Fetching {len(files)} from {repository}", flush=True)
    try:
        found = dict(read_files(repository, commit, [file.path for file in files]))
    except GitError as error:
        return [f"cannot fetch {repository}: {error}"]
    faults = []
    for file in files:
        if file.path not in found:
            faults.append(f"{file.name}: {repository} has no {file.path} at {commit}")
        elif (actual := checksum(found[file.path])) != file.sha256:
            faults.append(f"{file.name}: its SHA-256 is {actual}, but should be {file.sha256}")
        else:
            write(folder / file.name, found[file.path])
    return faults


def first_angles(full_scan: Path, count: int) -> bytes:
    scan = scipy.io.loadmat(full_scan, simplify_cells=True)["CtDataFull"]
    scan["sinogram"] = scan["sinogram"][:count]
    scan["parameters"].update(angles=scan["parameters"]["angles"][:count], numberImages=count)
    contents = io.BytesIO()
    scipy.io.savemat(contents, {"CtDataLimited": scan}, long_field_names=True, do_compression=True)
    return contents.getvalue()


def lay_out(manifest: Manifest, folder: Path) -> list[str]:
    wanted: dict[tuple[str, str], list[File]] = defaultdict(list)
    for file in manifest.files:
        path = folder / file.name
        if not path.is_file() or checksum(path.read_bytes()) != file.sha256:
            wanted[file.repository, file.commit].append(file)

    # The tests take this table as the sign that all the rest is there.
    sources = folder / "sources.csv"
    if wanted:
        sources.unlink(missing_ok=True)
    faults = [fault for origin, files in wanted.items() for fault in download(*origin, files, folder)]
    if faults:
        return faults
    for arc in manifest.short_arcs:
        write(folder / arc.name, first_angles(folder / arc.of, arc.angles))
    for name, table in manifest.answer_tables.items():
        write(folder / name, table)
    write(sources, manifest.sources_table())
    return []


def main() -> int:
    parser = argparse.ArgumentParser(prog="./run data", description=__doc__,
                                     epilog="They go into the folder that IPMSCOPE_DATA names, or tests/data/public.")
    parser.add_argument("--manifest", type=Path, default=HERE / "manifest.toml", help="another list of files")
    manifest = read_manifest(parser.parse_args().manifest)
    folder = Path(os.environ.get("IPMSCOPE_DATA") or HERE.parent / "data" / "public")
    try:
        faults = lay_out(manifest, folder)
    except OSError as error:
        faults = [str(error)]
    except KeyboardInterrupt:
        faults = ["interrupted"]
    if faults:
        print(*faults, "The public data are incomplete; ./run data goes on from here.", sep="\n", file=sys.stderr)
        return 1
    print(f"The public data are in {folder}; docs/data.md says who made them.")
    return 0


if __name__ == "__main__":
    sys.exit(main())
