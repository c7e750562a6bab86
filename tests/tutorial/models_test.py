"""Models from NumPy's arrays, and what the command line writes of them, against NumPy and SciPy."""

import csv
import json
import os
import subprocess
import sys
import tempfile
import unittest
from typing import Any

import h5py
import numpy as np
from scipy.io import loadmat, savemat
from scipy.optimize import linprog

PROGRAM = os.path.abspath(os.path.join(sys.argv[1], "ipmscope-cli"))
RANDOM = np.random.default_rng(1)
A = RANDOM.uniform(0, 1, (4, 7))
C = -RANDOM.uniform(1, 2, 7)
LP: dict[str, Any] = {"f": C, "A": A, "b": np.ones(4), "Aeq": np.arange(7.0), "beq": 3, "lb": np.zeros(7)}
H = A.T @ A + np.eye(7)


def run(*arguments: str) -> subprocess.CompletedProcess[str]:
    return subprocess.run([PROGRAM, *arguments], capture_output=True, text=True, check=False)


def solve(parts: dict[str, Any], *options: str) -> Any:
    np.savez("model.npz", **parts)
    finished = run("solve", "model.npz", "--json", *options)
    return json.loads(finished.stdout) if finished.stdout else finished.stderr


def rows(path: str) -> list[dict[str, str]]:
    with open(path) as table:
        return list(csv.DictReader(table))


def column(path: str, name: str) -> Any:
    return np.array([float(row[name]) for row in rows(path)])


class Models(unittest.TestCase):
    def setUp(self) -> None:
        os.chdir(self.enterContext(tempfile.TemporaryDirectory()))

    def test_an_lp_and_its_multipliers_in_each_container(self) -> None:
        truth = linprog(C, A, np.ones(4), [np.arange(7)], [3])
        np.savez("lp.npz", **LP)
        savemat("lp.mat", LP)
        with h5py.File("lp.h5", "w") as file:
            file.update(LP)
        for path in "lp.npz", "lp.mat", "lp.h5":
            summary = json.loads(run("solve", path, "--json", "--duals", "y.csv", "--save", "study.h5").stdout)
            self.assertAlmostEqual(summary["objective"], truth.fun, 7)
            expected = np.r_[truth.ineqlin.marginals, truth.eqlin.marginals, truth.lower.marginals]
            np.testing.assert_allclose(column("y.csv", "value"), expected, atol=1e-6)
            self.assertEqual([row["name"] for row in rows("y.csv")][3:6], ["A4", "Aeq1", "x1"])
        run("show", "study.h5", "--duals", "again.csv")
        self.assertEqual(rows("again.csv"), rows("y.csv"))

    def test_missing_parts(self) -> None:
        free = -C @ np.linalg.solve(H, C) / 2
        for parts in {"H": H, "f": C}, {"P": H, "q": C}, {"Q": H, "c": C}, {"H": H, "f": C, "A": C[:0], "b": C[:0]}:
            self.assertAlmostEqual(solve(parts)["objective"], free, 7)
        least = 1 / np.linalg.solve(H, np.ones(7)).sum() / 2
        self.assertAlmostEqual(solve({"H": H, "Aeq": np.ones(7), "beq": 1})["objective"], least, 7)
        self.assertAlmostEqual(solve({"P": H, "q": np.zeros(7), "A": np.ones(7), "b": 1})["objective"], least, 7)

    def test_single_bounds_and_groups_in_hdf5(self) -> None:
        with h5py.File("box.h5", "w") as file:
            file["f"], file["lb"], file.attrs["ub"] = C, 0, 0.8
        self.assertAlmostEqual(json.loads(run("solve", "box.h5", "--json").stdout)["objective"], 0.8 * C.sum(), 6)
        with h5py.File("box.h5", "a") as file:
            file["H/data"] = np.ones(7)
        self.assertIn("'H' is a group", run("solve", "box.h5").stderr)

    def test_what_is_no_model_names_the_cause(self) -> None:
        self.assertIn("H, f, A, b, Aeq, beq, lb, ub", solve({"hessian": H, "gradient": C}))
        self.assertIn("'A_ub' looks like a part", solve({"c": C, "A_ub": A, "b_ub": np.ones(4), "lb": np.zeros(7)}))
        self.assertIn("'LB' looks like a part", solve({"H": H, "f": C, "LB": np.zeros(7)}))
        self.assertIn("transpose", solve({**LP, "A": A.T}))
        self.assertIn("'beq'", solve({"H": H, "f": C, "Aeq": A}))
        self.assertIn("no matrix 'A'", solve({"H": H, "f": C, "b": np.ones(4)}))

    def test_certificates(self) -> None:
        self.assertEqual(solve({**LP, "beq": 300}, "--duals", "y.csv")["status"], "primal_infeasible")
        y = column("y.csv", "value")
        self.assertLessEqual(max(*y[:4], *(y[:4] @ A + y[4] * np.arange(7))), 1e-12)
        self.assertGreater(y[:4].sum() + 300 * y[4], 1e-6)
        summary = solve({"f": C, "A": -A, "b": np.ones(4), "lb": np.zeros(7)}, "--duals", "d.csv")
        self.assertEqual(summary["status"], "dual_infeasible")
        self.assertGreaterEqual(column("d.csv", "value").min(), 0)
        self.assertLess(C @ column("d.csv", "value"), 0)

    def test_the_exported_system_has_the_traces_numbers(self) -> None:
        for parts in LP, {"H": H, "f": -C - 1.5, "lb": np.zeros(7)}:
            for number in "01":
                solve(parts, "--preconditioner=none", "--max-inner=2", "--corrector-kind=mehrotra", "--max-outer=3",
                      "--trace=t.csv", "--newton=k.mat", f"--solve=2:{number}")
                own = [row for row in rows("t.csv") if (row["outer"], row["solve"]) == ("2", number)]
                system = loadmat("k.mat")
                K, f, d = system["K"], system["f"].ravel(), system["d"].ravel()
                found = [float(own[-1]["rhs_norm"]), float(own[-1]["residual"]), sum(float(r["fall"]) for r in own)]
                expected = [np.linalg.norm(f), np.linalg.norm(f - K @ d) / np.linalg.norm(f), f @ d - d @ (K @ d) / 2]
                np.testing.assert_allclose(found, expected, rtol=1e-7)

    def test_formulas_on_absolute_residuals_and_sums(self) -> None:
        formula = "residual * rhs_norm <= 0.1 * current_mu && sum(fall, 1) < 0.5 * sum(fall) && objective < 1e9"
        solve(LP, "--preconditioner=none", "--stop-when", formula, "--trace=t.csv")
        total, stops = 0.0, 0
        for row in rows("t.csv"):
            total = float(row["fall"]) + (total if row["inner"] != "1" else 0)
            holds = (float(row["residual"]) * float(row["rhs_norm"]) <= 0.1 * float(row["current_mu"])
                     and float(row["fall"]) < 0.5 * total)
            if row["stop_reason"] in ("", "formula"):
                self.assertEqual(holds, row["stop_reason"] == "formula")
                stops += holds
        self.assertGreater(stops, 0)

    def test_a_traces_own_column(self) -> None:
        with open("t.csv", "w") as file:
            file.write("outer,inner,residual,My error (m),note\n1,1,0.5,9,a\n1,2,0.4,-3,b\n1,3,0.3,1,4\n")
        self.assertEqual(json.loads(run("replay", "t.csv", "--json", "--stop-when", "column(my_error(m))<0").stdout)[
            "inner_iterations"], 2)
        self.assertIn("needs the column other", run("replay", "t.csv", "--stop-when", "column(other) < 0").stderr)
        self.assertIn("needs the column note", run("replay", "t.csv", "--stop-when", "column(note) < 0").stderr)
        self.assertIn("only another solver's trace", solve(LP, "--stop-when", "column(other) < 0"))

    def test_tune_confirms_on_other_orders_and_a_bench_gives_latex(self) -> None:
        np.savez("lp.npz", **LP)
        tuned = json.loads(run("tune", "lp.npz", "--rule=payoff", "--preconditioner=none", "--json").stdout)
        self.assertEqual(len(tuned["confirmation"]["seeds"]), 4)
        self.assertLessEqual(*tuned["confirmation"]["spread"])
        run("bench", "lp.npz", "--setting=a_b=--method direct", "--latex=table.tex", "--csv=runs.csv")
        with open("table.tex") as file:
            self.assertIn("a\\_b & none & 1 of 1", file.read())
        self.assertGreater(column("runs.csv", "work"), column("runs.csv", "operator_products"))


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
