"""The building blocks and the planar solvers, against SciPy and exact answers."""

import conformesh
import numpy as np
import pytest
import scipy.sparse
from scipy.sparse.linalg import spsolve
from scipy.spatial import KDTree

SPHERE = conformesh.sample("sphere", 2000)


def test_neighbours_are_those_of_scipy():
    out = np.empty((2000, 5), np.int32)
    assert conformesh.neighbours(SPHERE, 5, out=out) is out
    assert np.array_equal(out, KDTree(SPHERE).query(SPHERE, 6)[1][:, 1:])
    with pytest.raises(conformesh.InputError, match=r"int32, of shape \(2000, 6\)"):
        conformesh.neighbours(SPHERE, 6, out=out)


def test_a_spheres_normals_are_radial_and_its_map_keeps_distances():
    assert abs((conformesh.normals(SPHERE) * SPHERE).sum(axis=1)).min() > 0.99
    image = conformesh.sphere_map(SPHERE)
    assert np.allclose(image @ image[0], SPHERE @ SPHERE[0], atol=0.1)


def test_the_laplacian_converts_to_scipy_and_solves_as_scipy_does():
    laplacian = conformesh.laplacian(SPHERE)
    matrix = laplacian.to_scipy()
    assert laplacian.areas.sum() == pytest.approx(4 * np.pi, rel=0.01)
    assert SPHERE[:, 0] @ matrix @ SPHERE[:, 0] == pytest.approx(8 * np.pi / 3, rel=0.01)
    screened = matrix + scipy.sparse.diags(laplacian.areas)
    assert np.allclose(conformesh.solve(screened, SPHERE), spsolve(screened.tocsc(), SPHERE))
    x = conformesh.solve(laplacian, matrix @ SPHERE[:, 2])
    assert np.allclose(x, SPHERE[:, 2] - SPHERE[:, 2].mean(), atol=1e-5)
    with pytest.raises(conformesh.InputError, match="a row for each"):
        conformesh.solve(laplacian, SPHERE[:9])


def test_an_affine_map_goes_to_its_coefficient_and_back():
    z = conformesh.sample("sheet", 500)[:, :2] @ [1, 1j]
    image = z + 0.2j * z.conj()
    mu = conformesh.beltrami_coefficient(z, image)
    found = conformesh.solve_beltrami(z, mu, {0: image[0], 1: image[1]})
    assert np.allclose(mu, 0.2j) and np.allclose(found.image, image, atol=1e-5) and found.folds == 0
