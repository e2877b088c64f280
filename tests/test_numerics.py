from itertools import product

import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from epimacro.numerics import lattice
from epimacro.numerics.anderson import Anderson
from epimacro.numerics.arrays import recycled_zeros
from epimacro.numerics.broyden import broyden
from epimacro.numerics.drift import Drift, dated_value, locate, present_value, stationary_mass
from epimacro.numerics.jit import kernel
from epimacro.numerics.lottery import lottery_on, redistribute
from epimacro.numerics.markov import mix, rouwenhorst
from epimacro.numerics.powers import chance_from, logarithm, power
from epimacro.numerics.weighted import mid_ranks, quantiles, share_below_median

seeds = st.integers(0, 10_000).map(np.random.default_rng)


@given(states=st.integers(2, 25), persistence=st.floats(0, 0.9999), deviation=st.floats(0.01, 2))
def test_rouwenhorst_has_the_moments_of_its_ar1(states, persistence, deviation):
    points, transition, shares = rouwenhorst(states, persistence, deviation)
    np.testing.assert_allclose(shares @ transition, shares, atol=1e-12)
    np.testing.assert_allclose(transition @ points, persistence * points, atol=1e-9)
    assert shares @ points**2 == pytest.approx(deviation**2)


@given(seeds)
def test_drift_solvers_agree_with_a_dense_solve(random):
    rows, points = 3, 12
    cell, along = locate(np.arange(points), np.arange(points) + random.normal(0, 1.5, (rows, points)))
    jump = 0.97 * random.dirichlet(np.ones(rows), rows)
    unit = np.eye(points)
    moves = (1 - along)[..., None] * unit[cell] + along[..., None] * unit[cell + 1]
    system = np.eye(rows * points) - np.einsum("rij,rs->risj", moves, jump).reshape(rows * points, -1)
    flow, drift = random.random((rows, points)), Drift(cell, 1 - along, along, jump)
    np.testing.assert_allclose(present_value(drift, flow).ravel(), np.linalg.solve(system, flow.ravel()), 1e-9)
    mass = stationary_mass(drift, flow, np.zeros_like(flow), 1e-11)
    np.testing.assert_allclose(mass.ravel(), np.linalg.solve(system.T, flow.ravel()), 1e-8)


@kernel
def call_redistribute(lottery, destinations, mass):
    redistribute(lottery, destinations, mass)


@given(seeds, st.floats(0.01, 10))
def test_redistribution_is_the_linear_lottery(random, reach):
    grid, mass = np.cumsum(random.uniform(0.1, 1, 37)), random.random(37)
    destinations = grid + random.normal(0, reach, 37)
    cell, along = locate(grid, destinations)
    expected = np.bincount(cell, (1 - along) * mass, 37) + np.bincount(cell + 1, along * mass, 37)
    call_redistribute(lottery_on(grid), destinations, mass)
    np.testing.assert_allclose(mass, expected, atol=1e-12)
    assert mass.min() >= 0


def test_anderson_solves_what_plain_iteration_cannot():
    slope, guess, anderson = np.array([[-1.5, 0.3], [0.2, 0.9]]), np.zeros(2), Anderson(memory=4, patience=10)
    for _ in range(6):
        guess = anderson.next_guess(guess, slope @ guess + 1 - guess, np.ones(2))
    np.testing.assert_allclose(guess, np.linalg.solve(np.eye(2) - slope, np.ones(2)))


def test_weighted_order_statistics():
    values, weights = np.array([3.0, 1, 2, 2]), np.array([0.2, 0.4, 0.1, 0.3])
    assert list(quantiles(values, weights, [0.1, 0.5, 0.9])) == [1, 2, 3]
    assert list(share_below_median(values, weights)) == pytest.approx([0, 1, 0.25, 0.25])
    assert list(mid_ranks(values, weights)) == pytest.approx([0.9, 0.2, 0.6, 0.6])


@given(peak=st.tuples(st.floats(-5, 45), st.floats(-5, 35)), tilt=st.floats(-0.5, 0.5), budget=st.floats(20, 80))
def test_a_climb_ends_near_the_constrained_maximum(peak, tilt, budget):
    def score(point):
        x, y = point[0] - peak[0], point[1] - peak[1]
        return -max(point[0] + point[1] - budget, 0), -(x * x + y * y + tilt * x * y)

    lasts, tried = (40, 30), set()
    counts = lattice.coarse_counts(lasts, 20)
    start = lattice.summits(lasts, counts, score)[0]
    for points in lattice.climb(start, lasts, counts, score):
        tried.update(points)
    found, best = max(map(score, {start, *tried})), max(map(score, product(range(41), range(31))))
    assert found[0] == 0
    assert found[1] >= best[1] - 1
    assert len(tried) < 200


@numba.njit
def both(x, exponent):
    return power(x, exponent), logarithm(x)


@given(st.floats(1e-6, 1e6), st.floats(-5, 5))
def test_powers_and_logarithms_agree_with_the_c_library(x, exponent):
    assert both(x, exponent) == pytest.approx((x**exponent, np.log(x)), rel=3e-14, abs=0)


def test_powers_at_the_edges():
    assert [both(0.0, 2.0)[0], both(0.0, -2.0)[0], *both(1.0, 3.0)] == [0, np.inf, 1, 0]
    assert np.isnan([both(x, 0.5) for x in (-1.0, np.nan, np.inf)]).all()


@given(st.floats(0, 1e300))
def test_the_chance_from_a_hazard(hazard):
    assert chance_from(hazard) == pytest.approx(-np.expm1(-hazard), rel=0, abs=1e-13 if hazard <= 0.5 else 4e-8)


@pytest.mark.parametrize("columns", [5, 144, 300])
def test_mixing_is_a_matrix_product(columns):
    random = np.random.default_rng(columns)
    weights, source = np.triu(random.random((15, 15))), random.random((15, columns))
    mix(weights, source, target := np.ones_like(source))
    np.testing.assert_allclose(target, weights @ source)


def test_a_flow_that_never_ends_has_its_present_value():
    random = np.random.default_rng(0)
    cell, along = locate(np.arange(6.0), 5 * random.random((3, 6)))
    drift, flow = Drift(cell, 1 - along, along, 0.3 * random.random((3, 3))), random.random((3, 6))
    for_ever = dated_value(drift, np.ones((10**6, 1)), flow[None])
    np.testing.assert_allclose(for_ever, present_value(drift, flow))
    assert dated_value(drift, np.array([[2.0], [0]]), flow[None]) == pytest.approx(2 * flow)
    assert not dated_value(drift, np.zeros((4, 1)), flow[None]).any()


def test_broyden_finds_a_root_or_says_that_it_has_not():
    def errors(x):
        return np.array([x[0] ** 2 + x[1] - 3, np.exp(x[1]) - x[0] - np.e + 2**0.5])

    assert broyden(errors, np.array([1.0, 0.5]), 1e-12)[0] == pytest.approx([2**0.5, 1])
    assert broyden(lambda x: x**2 + 1, np.ones(1), 1e-12) is None
    assert broyden(lambda x: np.nan * x, np.ones(1), 1e-12) is None


def test_memory_is_recycled_only_once_no_view_of_it_is_left():
    first = recycled_zeros(7, 1001)
    first += 1
    address, view = first.ctypes.data, first[2:].T[0]
    del first
    second = recycled_zeros(7, 1001)
    assert second.ctypes.data != address and view.all()
    del view
    third = recycled_zeros(7, 1001)
    assert third.ctypes.data == address and not third.any()
