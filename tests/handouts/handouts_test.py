"""Opens exported lessons and reports in headless Chromium: on a desk, on a phone, and in print."""

import base64
import csv
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from typing import Any

from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.wait import WebDriverWait

PROGRAMS = Path(sys.argv.pop(1)).resolve()
HOSTILE = "</p></svg><script>document.title='broken'</script><img src=x onerror=alert(1)> & %1"
SOLVE = ["tomography", "--level", "32", "--preset", "paper"]


class Handouts(unittest.TestCase):
    folder: Path
    # Selenium 4.8 has no types on most of its methods.
    browser: Any

    @classmethod
    def setUpClass(cls) -> None:
        cls.folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        options: Any = webdriver.ChromeOptions()
        options.binary_location = shutil.which("chromium") or ""
        for flag in ["headless", "disable-gpu", "disable-quic", "no-first-run", "disable-background-networking",
                     "disable-component-update", "disable-sync",
                     "host-resolver-rules=MAP * ~NOTFOUND , EXCLUDE localhost",
                     f"user-data-dir={cls.folder / 'profile'}"] + ["no-sandbox"] * (os.geteuid() == 0):
            options.add_argument("--" + flag)
        options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
        cls.browser = webdriver.Chrome(service=Service(shutil.which("chromedriver") or ""), options=options)
        cls.addClassCleanup(cls.browser.quit)

    def run_program(self, program: str, *arguments: str) -> "subprocess.CompletedProcess[str]":
        environment = {name: value for name, value in os.environ.items() if "DISPLAY" not in name}
        return subprocess.run([PROGRAMS / program, *arguments], cwd=self.folder, env=environment, text=True,
                              capture_output=True)

    def open_export(self, *arguments: str) -> str:
        """Returns what the export has printed."""
        done = self.run_program("ipmscope", *arguments, "--export", "page.html")
        self.assertEqual(done.returncode, 0, done.stderr)
        self.assertNotRegex((self.folder / "page.html").read_text(), r'https?:|url\(|(src|href)="(?!data:)')
        self.set_width(1100)
        self.browser.get((self.folder / "page.html").as_uri())
        # What an earlier test has left would move the sliders.
        self.browser.execute_script("localStorage.clear()")
        self.browser.refresh()
        self.assertEqual(self.browser.get_log("browser"), [])
        return done.stderr

    def set_width(self, width: int) -> None:
        self.browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride",
                                     {"width": width, "height": 800, "deviceScaleFactor": 1, "mobile": False})

    def count(self, selector: str) -> int:
        return len(self.browser.find_elements(By.CSS_SELECTOR, selector))

    def check_phone(self) -> None:
        self.set_width(360)
        overflow, smallest_scale = self.browser.execute_script("""
            for (const each of document.querySelectorAll('details')) each.open = true;
            const scales = [...document.querySelectorAll('figure > svg')].filter(svg => svg.clientWidth > 0)
                .map(svg => svg.clientWidth / svg.viewBox.baseVal.width);
            return [document.documentElement.scrollWidth - document.documentElement.clientWidth, Math.min(...scales)];
        """)
        self.assertEqual(overflow, 0)
        self.assertGreater(smallest_scale, 0.75)

    def test_every_lesson(self) -> None:
        for number in range(1, 12):
            with self.subTest(number):
                self.open_export("--lesson", str(number))
                steps = self.count("section") - 1
                self.assertGreaterEqual(steps, 3)
                self.assertEqual(self.count("section:has(> figure)"), steps + 1)
                self.assertGreaterEqual(self.count("details:not([open])"), 1)
                self.assertEqual((self.count(".slider"), self.count("p.warning:not(.note)")), (1, 0))
                self.assertEqual(self.count(".lab"), 1)
                self.assertGreater(self.count(".verdict.solved"), 0)
                self.assertEqual(self.count(".outcome > :not([hidden]) .solved"), 0)
                self.assertLess((self.folder / "page.html").stat().st_size, 8_000_000)
                self.check_phone()

    def shown_in_lab(self, part: str) -> str:
        return str(self.browser.find_element(By.CSS_SELECTOR, f".lab .{part}").text)

    def test_a_student_does_the_lab(self) -> None:
        self.open_export("--lesson", "4")
        eps, itstart = self.browser.find_elements(By.CSS_SELECTOR, ".lab input[type=range]")
        for slider, presses, verdict in [(eps, 6, "Task 2. Not yet. With itstart = 5"), (itstart, 2, "Task 2. ✓")]:
            slider.send_keys(Keys.ARROW_RIGHT * presses)
            values = re.findall(r"= ([\d.]+)", self.shown_in_lab("controls"))
            solved = self.run_program("ipmscope-cli", "solve", *SOLVE, "--eps", values[0], "--itstart", values[1],
                                      "--json")
            run = json.loads(solved.stdout)
            totals = f"{run['outer_iterations']} outer, {run['inner_iterations']:,} inner"
            self.assertIn(totals, self.shown_in_lab("outcome"))
            self.assertIn(verdict, self.shown_in_lab("outcome"))
            self.assertEqual(self.count(".pictures:not([hidden]) img"), 4)
        self.assertEqual(values, ["1", "15"])
        self.assertIn("Task 1. ✓ Solved earlier.", self.shown_in_lab("outcome"))

        self.browser.find_elements(By.TAG_NAME, "textarea")[-1].send_keys(HOSTILE)
        self.browser.refresh()
        self.assertEqual(self.browser.find_elements(By.TAG_NAME, "textarea")[-1].get_property("value"), HOSTILE)
        self.assertIn(totals, self.shown_in_lab("outcome"))
        self.assertIn("Task 1. ✓ Solved earlier.", self.shown_in_lab("outcome"))
        self.browser.execute_cdp_cmd("Page.setDownloadBehavior",
                                     {"behavior": "allow", "downloadPath": str(self.folder)})
        self.browser.find_element(By.ID, "download").click()
        saved = self.folder / "my-answers.txt"
        text = WebDriverWait(self.browser, 60).until(lambda _: saved.exists() and saved.read_text())
        self.assertIn(f"My answer:\n    {HOSTILE}\n", text)
        self.assertIn(f"ε = 1, itstart = 15. Optimal: {totals} iterations. Solves task 2.", text)

    def test_an_exercise_has_no_answers_and_an_impossible_task_is_named(self) -> None:
        (self.folder / "own.lesson").write_text(
            "# T\n## S\n@run a pde --nc 3 --rule fixtol\n@lab nc = 3, 4\n@lab eps = 0.1, 1\n@task Be quick.\n"
            "@check you.outer < 2\n@ask Why?\n@answer Confidential.\n@claim a.outer == 4711\n")
        printed = self.open_export("own.lesson", "--no-answers")
        self.assertNotIn("Confidential", (self.folder / "page.html").read_text())
        self.assertEqual((self.count("details"), self.count("textarea")), (0, 1))
        text = self.browser.find_element(By.TAG_NAME, "main").text
        self.assertIn("No position of the sliders solves the task", text)
        self.assertNotIn("4711", text)
        for fault in ("No position of the sliders", "claim a.outer == 4711", "does not use --eps"):
            self.assertRegex(printed, "Warning: Step 1: .*" + fault)

    def test_the_baseline_solves_the_problem_that_the_slider_chooses(self) -> None:
        (self.folder / "own.lesson").write_text("# T\n## S\n@run a pde --nc 3\n@lab nc = 4, 3\nNow {you.nc}.\n")
        self.open_export("own.lesson")
        self.assertIn("Now 3.", self.browser.find_element(By.TAG_NAME, "section").text)
        self.browser.find_element(By.CSS_SELECTOR, ".lab input").send_keys(Keys.ARROW_RIGHT)
        self.assertIn("S\nNow 4.\n", self.browser.find_element(By.TAG_NAME, "section").text)
        solved = self.run_program("ipmscope-cli", "solve", "pde", "--nc", "4", "--rule", "fixtol", "--json")
        self.assertRegex(self.shown_in_lab("outcome"), rf"fixtol\s+{json.loads(solved.stdout)['inner_iterations']}$")

    def test_an_answer_is_folded_on_screen_and_open_in_print(self) -> None:
        self.open_export("--lesson", "2")
        answer = "fewer. Lesson 10 asks why"
        self.assertNotIn(answer, self.browser.find_element(By.TAG_NAME, "main").text)
        printed = self.browser.execute_cdp_cmd("Page.printToPDF", {})["data"]
        (self.folder / "page.pdf").write_bytes(base64.b64decode(printed))
        text = subprocess.check_output(["pdftotext", self.folder / "page.pdf", "-"], text=True)
        self.assertIn(answer, " ".join(text.split()))
        self.assertIn("inner iteration", text)
        self.browser.find_elements(By.TAG_NAME, "summary")[-1].click()
        self.assertIn(answer, self.browser.find_element(By.TAG_NAME, "main").text)

    def test_the_slider_stops_where_the_solver_does(self) -> None:
        # A run's first solve is the same whatever its ε.
        (self.folder / "first.lesson").write_text(f"# T\n## S\n@run a {' '.join(SOLVE)}\n@solve 1 0\n")
        self.open_export("first.lesson")
        stops = set()
        for key, presses in [(Keys.ARROW_LEFT, 0), (Keys.ARROW_LEFT, 6), (Keys.ARROW_RIGHT, 12)]:
            self.browser.find_element(By.TAG_NAME, "input").send_keys(key * presses)
            shown = re.search(r"ε = ([\d.]+), the solve stops after (\d+)",
                              self.browser.find_element(By.TAG_NAME, "output").text)
            assert shown is not None
            self.run_program("ipmscope-cli", "solve", *SOLVE, "--eps", shown[1], "--trace", "trace.csv")
            with open(self.folder / "trace.csv") as file:
                self.assertEqual(next(row["inner"] for row in csv.DictReader(file) if row["stop_reason"]), shown[2])
            self.assertEqual(self.count(".slider g:not([hidden])"), 1)
            stops.add(shown[2])
        self.assertEqual(len(stops), 3)

    def test_an_authors_text_stays_text(self) -> None:
        (self.folder / "dot.svg").write_text('<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>')
        (self.folder / "own.lesson").write_text(
            f"# {HOSTILE}\n## {HOSTILE}\n@run a pde --nc 3\n{HOSTILE} `{HOSTILE}` $<b>$ ![\"{HOSTILE}](dot.svg)\n"
            f"@ask {HOSTILE}\n@answer {HOSTILE}\n## Two\nText\n")
        self.open_export("own.lesson", "--step", "2")
        self.assertEqual((self.browser.title, self.count("script"), self.count("img")), (HOSTILE, 1, 1))
        self.assertEqual(self.browser.find_element(By.TAG_NAME, "main").text.count(HOSTILE), 5)

    def test_a_study_becomes_a_report(self) -> None:
        name = "<script>x&<b>"
        model = self.folder / f"{name}.mps"
        model.write_text(
            f"NAME\nROWS\n N c\n L <i>\nCOLUMNS\n {name} c -1 <i> 1\n y c -2 <i> 1\nRHS\n r <i> 4\nENDATA\n")
        self.assertEqual(self.run_program("ipmscope-cli", "solve", model.name, "--save", "study.h5").returncode, 0)
        self.open_export("study.h5")
        self.check_phone()
        text = self.browser.find_element(By.TAG_NAME, "main").text
        self.assertRegex(text, r"The objective is -(8|7\.9999)")
        self.assertIn(name, [cell.text for cell in self.browser.find_elements(By.TAG_NAME, "td")])
        self.assertEqual(self.count("script"), 1)

    def test_missing_lessons_are_named_as_such(self) -> None:
        (self.folder / "bin").mkdir()
        copy = shutil.copy(PROGRAMS / "ipmscope", self.folder / "bin")
        done = self.run_program(copy, "--lesson", "1", "--export", "none.html")
        self.assertIn("the lessons are not installed", done.stderr)


if __name__ == "__main__":
    if not (shutil.which("chromium") and shutil.which("chromedriver") or "CI" in os.environ):
        print("SKIP   : Handouts: chromium and chromedriver are not installed")
        sys.exit()
    unittest.main()
