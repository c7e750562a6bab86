"""reconstruct, with our projector and with the user's."""

from pathlib import Path
from typing import Any

import numpy as np
import pytest
import scipy.optimize
from scipy.sparse.linalg import LinearOperator, aslinearoperator

import ipmscope
from cases import command, discs, labels_of_discs, pixel_projector

SINOGRAM, DEGREES = discs()
R = pixel_projector(DEGREES, 48, 48)


def test_arrays_give_the_image_and_the_regions_of_their_files(tmp_path: Path) -> None:
    for name, array in (("s", SINOGRAM), ("a", DEGREES), ("labels", labels_of_discs())):
        np.save(tmp_path / name, array)
    theirs = command("solve", "scan", "--sinogram", tmp_path / "s.npy", "--angle-file", tmp_path / "a.npy", "--level",
                     48, "--penalty", "tv", "--regions", tmp_path / "labels.npy", "--solution", tmp_path / "x.npy")
    for sinogram, degrees, regions in ((SINOGRAM, DEGREES, labels_of_discs()),
                                       (SINOGRAM.T, list(DEGREES), labels_of_discs()),
                                       (tmp_path / "s.npy", tmp_path / "a.npy", tmp_path / "labels.npy")):
        run = ipmscope.reconstruct(sinogram, degrees, level=48, penalty="tv", regions=regions)
        np.testing.assert_array_equal(run.image, np.load(tmp_path / "x.npy")[0])
        assert (run.regions, run.doubts) == (theirs["regions"], [])
    assert [region["mean"] for region in run.regions] == pytest.approx([0.05, 0.1], rel=0.05)

    run.save(tmp_path / "study.h5")
    assert ipmscope.load(tmp_path / "study.h5").runs[0].regions == run.regions


def test_counts_with_their_fields_give_the_image_of_their_log_data() -> None:
    flat, dark = np.linspace(900, 1100, 48), np.full((3, 48), 20)
    counted = ipmscope.reconstruct(dark[0] + (flat - dark[0]) * np.exp(-SINOGRAM), angle_range=(0, 180), level=48,
                                   flat_field=flat, dark_field=dark)
    logged = ipmscope.reconstruct(SINOGRAM, DEGREES, level=48)
    np.testing.assert_allclose(counted.image, logged.image, atol=1e-5)


def test_a_doubt_is_a_warning_with_a_remedy_that_works() -> None:
    with pytest.warns(ipmscope.IpmscopeWarning, match="radians"):
        assert "radians" in ipmscope.reconstruct(SINOGRAM, np.radians(DEGREES), level=48).doubts[0]
    assert ipmscope.reconstruct(SINOGRAM, np.radians(DEGREES), level=48, mend="auto").settings["angle_unit"] == "rad"


def test_the_users_projector_gives_scipys_least_squares() -> None:
    sinogram, degrees = discs(20, 24)
    own = pixel_projector(degrees, 24, 16)
    stacked = np.vstack([own.toarray(), 2 * np.eye(256)])
    wanted = scipy.optimize.nnls(stacked, np.concatenate([sinogram.ravel(), np.zeros(256)]))[0]
    for projector, data, angles in ((aslinearoperator(own), sinogram, None), (own, sinogram.ravel(), degrees)):
        with pytest.warns(ipmscope.IpmscopeWarning, match="unexplained"):
            run = ipmscope.reconstruct(data, angles, projector=projector, rho=4)
        np.testing.assert_allclose(run.image, wanted.reshape(16, 16), atol=1e-4)


@pytest.mark.parametrize("options", [{"penalty": "tv"}, {"penalty": "tv", "preset": "quick"},
                                     {"penalty": "gradient", "weight": "auto", "classical": True}])
@pytest.mark.parametrize("unit", [1, 1e-3])
def test_the_users_projector_serves_every_penalty_in_any_unit(options: dict[str, Any], unit: float) -> None:
    single = (unit * R).astype(np.float32)
    projector = LinearOperator(R.shape, lambda x: single @ x.astype(np.float32),
                               lambda y: single.T @ y.astype(np.float32), dtype=np.float32)
    run = ipmscope.reconstruct(SINOGRAM, DEGREES, projector=projector, regions=labels_of_discs(), **options)
    assert run.status == "optimal"
    assert [unit * region["mean"] for region in run.regions] == pytest.approx([0.05, 0.1], rel=0.06)
    ours = ipmscope.reconstruct(SINOGRAM, DEGREES, level=48, regions=labels_of_discs(), **options)
    assert unit * run.regions[0]["standard_error"] == pytest.approx(ours.regions[0]["standard_error"], rel=0.3)


def test_counts_with_the_users_projector_are_doubted_until_they_are_declared() -> None:
    counts = 1e4 * np.exp(-SINOGRAM)
    with pytest.warns(ipmscope.IpmscopeWarning, match="looks like counts"):
        ipmscope.reconstruct(counts, projector=R)
    np.testing.assert_allclose(ipmscope.reconstruct(counts, projector=R, flat_field=1e4).image,
                               ipmscope.reconstruct(SINOGRAM, projector=R).image, atol=1e-5)


@pytest.mark.parametrize("projector", [R, aslinearoperator(R)])
def test_error_bars_with_the_users_projector_are_saved(tmp_path: Path, projector: Any) -> None:
    run = ipmscope.reconstruct(SINOGRAM, projector=projector, regions=labels_of_discs())
    run.save(tmp_path / "study.h5")
    again = ipmscope.load(tmp_path / "study.h5").runs[0]
    assert (again.regions, bool(again.notices)) == (run.regions, projector is not R)


def test_two_energies_give_two_materials() -> None:
    materials = np.array([labels_of_discs() == 1, labels_of_discs() == 2], float)
    C = np.array([[0.05, 0.2], [0.03, 0.3]])
    low, high = (C @ np.array([R @ material.ravel() for material in materials])).reshape(2, 60, 48)
    run = ipmscope.reconstruct((low, high), DEGREES, projector=R, attenuation=C, penalty="tv")
    np.testing.assert_allclose((run.image * materials).sum(axis=(1, 2)) / materials.sum(axis=(1, 2)), 1,
                               atol=0.05)


@pytest.mark.parametrize("change, error, words", [
    ({"degrees": DEGREES[1:]}, ValueError, "degrees has 59 entries"),
    ({"degrees": None}, TypeError, "give either degrees"),
    ({"sinogram": np.ones((60, 5, 48))}, ValueError, "sinogram has the shape"),
    ({"sinogram": SINOGRAM * np.nan}, ValueError, "sinogram has no finite reading"),
    ({"flat_field": np.ones(7)}, ValueError, "flat_field has the shape"),
    ({"regions": np.ones((5, 5))}, ValueError, "regions: the labels are 5 × 5"),
    ({"reference": 1}, TypeError, "need regions"),
    ({"projector": R[1:]}, ValueError, "projector has 2879 rows"),
    ({"projector": R, "rings": "remove"}, TypeError, "rings is not an option"),
    ({"projector": LinearOperator(R.shape, R.dot, (2 * R).T.dot)}, ValueError, "projector's rmatvec is not the"),
])
def test_bad_input_is_named(change: dict[str, Any], error: type[Exception], words: str) -> None:
    with pytest.raises(error, match=words):
        ipmscope.reconstruct(**{"sinogram": SINOGRAM, "degrees": DEGREES, **change})
