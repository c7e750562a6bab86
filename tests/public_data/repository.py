"""Reads single files from a remote git repository."""

import os
import subprocess
import tempfile
from typing import Iterator


class GitError(Exception):
    pass


def read_files(url: str, commit: str, paths: list[str]) -> Iterator[tuple[str, bytes]]:
    """Each of the paths that the commit has, with its contents. No history and no other file is downloaded."""
    # Otherwise a repository that has gone makes git ask for a password.
    environment = {**os.environ, "GIT_TERMINAL_PROMPT": "0"}
    with tempfile.TemporaryDirectory() as store:
        def git(*arguments: str) -> bytes:
            done = subprocess.run(["git", "--git-dir", store, *arguments], env=environment, capture_output=True)
            if done.returncode != 0:
                raise GitError(done.stderr.decode(errors="replace").strip())
            return done.stdout

        fetch = ["-c", "fetch.negotiationAlgorithm=noop", "fetch", "--quiet", "--no-tags", "--filter=blob:none"]
        git("init", "--bare")
        git("remote", "add", "origin", url)
        git(*fetch, "--depth=1", "origin", commit)
        entries = [line.split("\t", 1) for line in git("ls-tree", "-z", commit, "--", *paths).decode().split("\0")[:-1]]
        blobs = {path: fields.split()[2] for fields, path in entries}
        if blobs:
            # Left to itself, git would connect once for each file.
            git(*fetch, "origin", *set(blobs.values()))
        for path, blob in blobs.items():
            yield path, git("cat-file", "blob", blob)
