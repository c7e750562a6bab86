"""Runs the data tool against repositories that the test makes itself."""

import hashlib
import os
import re
import signal
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import scipy.io

from manifest import read_manifest

HERE = Path(__file__).resolve().parent
CONTENTS = {"lp/a.mps": b"first\r\n", "lp/b c.mps": b"\0\xffsecond", "LICENSE": b"terms", "lp/unlisted": b"large"}


class LayOutTest(unittest.TestCase):
    def setUp(self) -> None:
        self.scratch = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.folder = self.scratch / "public data"
        self.packs = self.scratch / "packs"
        self.environment = {"PATH": os.environ["PATH"], "HOME": str(self.scratch), "GIT_CONFIG_NOSYSTEM": "1",
                            "GIT_ALLOW_PROTOCOL": "file", "GIT_TRACE_PACKFILE": str(self.packs),
                            "IPMSCOPE_DATA": str(self.folder)}
        # Packs are not compressed, so that a test can see what they carry.
        (self.scratch / ".gitconfig").write_text("[user]\nname = test\nemail = test@example.invalid\n"
                                                 "[core]\nautocrlf = true\ncompression = 0\n"
                                                 "[uploadpack]\nallowFilter = true\n")
        self.manifest = self.source("one", CONTENTS) + f"""
            into = "lps"
            from = "lp"
            answers = "lps/optima.csv"
            [source.files]
            "a.mps" = {{ {self.sha256(CONTENTS["lp/a.mps"])}, optimum = "1.50e+02" }}
            "b c.mps" = {{ {self.sha256(CONTENTS["lp/b c.mps"])}, optimum = "-2" }}
            "TERMS" = {{ {self.sha256(b"terms")}, path = "LICENSE" }}
        """ + self.source("two", {"c.mps": b"third", "d.mps": b"fourth"}) + f"""
            into = "dialects/two"
            answers = "dialects/expected.csv"
            [source.files]
            "c.mps" = {{ {self.sha256(b"third")}, optimum = "3" }}
            "d.mps" = {{ {self.sha256(b"fourth")}, status = "infeasible", computed = true }}
        """

    @staticmethod
    def sha256(contents: bytes) -> str:
        return f'sha256 = "{hashlib.sha256(contents).hexdigest()}"'

    def source(self, name: str, contents: dict[str, bytes]) -> str:
        """Makes a repository whose files have changed since the commit that the manifest names."""
        root = self.scratch / name

        def git(*arguments: str) -> str:
            return subprocess.check_output(["git", "-C", str(root), "-c", "core.autocrlf=false", *arguments],
                                           env=self.environment, text=True).strip()

        root.mkdir()
        git("init", "--quiet")
        for version in ({"retired": b"history"}, contents, dict.fromkeys(contents, b"newer")):
            for path, data in version.items():
                (root / path).parent.mkdir(exist_ok=True)
                (root / path).write_bytes(data)
            git("add", ".")
            git("commit", "--quiet", "--message", "Change")
            (root / "retired").unlink(missing_ok=True)
        return f'[[source]]\nrepository = "{root.as_uri()}"\ncommit = "{git("rev-parse", "HEAD^")}"'

    def start(self) -> "subprocess.Popen[str]":
        (self.scratch / "manifest.toml").write_text(self.manifest)
        return subprocess.Popen([sys.executable, "-B", HERE / "lay_out.py", "--manifest", "manifest.toml"], text=True,
                                cwd=self.scratch, env=self.environment, stdout=subprocess.PIPE,
                                stderr=subprocess.STDOUT, start_new_session=True)

    def run_tool(self, status: int = 0) -> str:
        with self.start() as tool:
            output = tool.communicate()[0]
        self.assertEqual(tool.returncode, status, output)
        self.assertNotIn("Traceback", output)
        self.assertEqual((self.folder / "sources.csv").exists(), status == 0)
        return output

    def assert_complete(self) -> None:
        found = {str(path.relative_to(self.folder)): path.read_bytes()
                 for path in self.folder.rglob("*") if path.is_file()}
        self.assertRegex(found.pop("sources.csv").decode(), r"\nlps/TERMS,file:.*/one,\w{40},LICENSE,\w{64}\n")
        self.assertEqual(found, {
            "lps/a.mps": b"first\r\n", "lps/b c.mps": b"\0\xffsecond", "lps/TERMS": b"terms",
            "lps/optima.csv": b"file,objective\na.mps,1.50e+02\nb c.mps,-2\n",
            "dialects/two/c.mps": b"third", "dialects/two/d.mps": b"fourth",
            "dialects/expected.csv": b"file,status,objective,answer\ntwo/c.mps,optimal,3,published\n"
                                     b"two/d.mps,infeasible,,computed\n"})

    def test_only_the_listed_files_of_the_listed_commit_are_sent(self) -> None:
        self.run_tool()
        self.assert_complete()
        sent = self.packs.read_bytes()
        self.assertIn(b"second", sent)
        for other in (b"large", b"newer", b"retired"):
            self.assertNotIn(other, sent)

    def test_a_second_run_needs_no_repository(self) -> None:
        self.run_tool()
        self.environment["GIT_ALLOW_PROTOCOL"] = "none"
        self.run_tool()
        self.assert_complete()

    def test_damaged_and_deleted_files_alone_are_fetched_again(self) -> None:
        self.run_tool()
        (self.folder / "lps/a.mps").write_bytes(b"fir")
        (self.folder / "lps/optima.csv").write_bytes(b"file,")
        (self.folder / "dialects/two/d.mps").unlink()
        self.packs.unlink()
        self.run_tool()
        self.assert_complete()
        self.assertNotIn(b"second", self.packs.read_bytes())

    def test_a_wrong_checksum_is_named_and_its_file_left_out(self) -> None:
        self.manifest = self.manifest.replace(self.sha256(b"terms"), self.sha256(b"other"))
        self.assertIn("lps/TERMS: its SHA-256 is", self.run_tool(1))
        self.assertEqual(sorted(os.listdir(self.folder / "lps")), ["a.mps", "b c.mps"])

    def test_a_missing_file_is_named_and_makes_the_folder_incomplete(self) -> None:
        self.run_tool()
        self.manifest += f'"absent.mps" = {{ {self.sha256(b"")} }}'
        self.assertIn("/two has no absent.mps", self.run_tool(1))

    def test_a_missing_repository_does_not_hold_up_the_next(self) -> None:
        (self.scratch / "one").rename(self.scratch / "moved")
        self.assertRegex(self.run_tool(1), "cannot fetch file:.*/one")
        self.assertEqual((self.folder / "dialects/two/c.mps").read_bytes(), b"third")

    def test_a_folder_that_cannot_be_made_is_named(self) -> None:
        self.folder.write_text("a file")
        self.assertIn("public data/", self.run_tool(1))

    def test_an_interrupted_run_goes_on_where_it_was(self) -> None:
        # git waits for ever on reading this.
        stall = self.scratch / "two/.git/config"
        settings = stall.read_bytes()
        stall.unlink()
        os.mkfifo(stall)
        with self.start() as tool:
            assert tool.stdout
            next(line for line in tool.stdout if line.endswith("/two\n"))
            with stall.open("wb"):
                os.killpg(tool.pid, signal.SIGINT)
                self.assertIn("interrupted\nThe public data are incomplete", tool.stdout.read())
        self.assertFalse((self.folder / "sources.csv").exists())
        stall.unlink()
        stall.write_bytes(settings)
        (self.folder / "dialects/two").mkdir(parents=True)
        (self.folder / "dialects/two/c.mps.part").write_bytes(b"th")
        self.assertNotIn("/one\n", self.run_tool())
        self.assert_complete()

    def test_a_short_arc_keeps_the_first_angles_and_the_geometry(self) -> None:
        full = self.scratch / "full.mat"
        parameters = {"angles": [0, 0.5, 1], "numberImages": 3, "pixelSizePost": 0.2}
        scipy.io.savemat(full, {"CtDataFull": {"sinogram": [[1, 2], [3, 4], [5, 6]], "parameters": parameters}})
        self.manifest = self.source("scans", {"full.mat": full.read_bytes()}) + f"""
            into = "ct"
            files."full.mat" = {{ {self.sha256(full.read_bytes())} }}
            [[short_arc]]
            name = "ct/short.mat"
            of = "ct/full.mat"
            angles = 2
        """
        self.run_tool()
        short = scipy.io.loadmat(self.folder / "ct/short.mat", simplify_cells=True)["CtDataLimited"]
        self.assertEqual(short["sinogram"].tolist(), [[1, 2], [3, 4]])
        self.assertEqual(short["parameters"].pop("angles").tolist(), [0, 0.5])
        self.assertEqual(short["parameters"], {"numberImages": 2, "pixelSizePost": 0.2})


class ManifestTest(unittest.TestCase):
    def test_it_lists_what_the_suites_name(self) -> None:
        """A folder that holds more than the manifest would hide the gap."""
        manifest = read_manifest(HERE / "manifest.toml")
        names = [*(file.name for file in manifest.files), *(arc.name for arc in manifest.short_arcs),
                 *manifest.answer_tables, "sources.csv"]
        code = "".join(path.read_text(encoding="utf-8") for path in HERE.parent.rglob("*.[ch]pp"))
        folders = "|".join({name.split("/")[0] for name in names})
        named = {*re.findall(r'publicData\("([^"]+)"', code), *re.findall(f'"((?:{folders})/[^"]*)"', code)}
        self.assertGreater(len(named), 10)
        self.assertEqual([start for start in named if not any(name.startswith(start) for name in names)], [])


if __name__ == "__main__":
    unittest.main()
