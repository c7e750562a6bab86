"""Reads the list of public files, and makes the tables that go with them."""

import csv
import io
import tomllib
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import Any, Iterable


@dataclass(frozen=True)
class File:
    name: str
    repository: str
    commit: str
    path: str
    sha256: str


@dataclass(frozen=True)
class ShortArc:
    """A Helsinki scan cut down to its first angles."""

    name: str
    of: str
    angles: int


@dataclass(frozen=True)
class Manifest:
    files: list[File]
    short_arcs: list[ShortArc]
    answer_tables: dict[str, bytes]

    def sources_table(self) -> bytes:
        return as_csv([("file", "repository", "commit", "path", "sha256"),
                       *((file.name, file.repository, file.commit, file.path, file.sha256) for file in self.files)])


def as_csv(rows: Iterable[Iterable[str]]) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue().encode()


def answer_row(table: PurePosixPath, name: PurePosixPath, entry: dict[str, Any]) -> dict[str, str]:
    file = str(name.relative_to(table.parent))
    if table.name == "optima.csv":
        return {"file": file, "objective": entry["optimum"]}
    return {"file": file, "status": entry.get("status", "optimal"), "objective": entry.get("optimum", ""),
            "answer": "computed" if entry.get("computed") else "published"}


def read_manifest(path: Path) -> Manifest:
    document = tomllib.loads(path.read_text(encoding="utf-8"))
    files = []
    answers: dict[str, list[dict[str, str]]] = defaultdict(list)
    for source in document["source"]:
        for key, entry in source["files"].items():
            name = PurePosixPath(source["into"], key)
            upstream = entry.get("path", str(PurePosixPath(source.get("from", ""), key)))
            files.append(File(str(name), source["repository"], source["commit"], upstream, entry["sha256"]))
            if "optimum" in entry or "status" in entry:
                answers[source["answers"]].append(answer_row(PurePosixPath(source["answers"]), name, entry))
    tables = {name: as_csv([rows[0].keys(), *(row.values() for row in rows)]) for name, rows in answers.items()}
    return Manifest(files, [ShortArc(**entry) for entry in document.get("short_arc", [])], tables)
