"""What happens within a small part of the mission still counts in its mean."""

import math

import numpy as np
import pytest

from sphinx_safety.methods.framework import calculate
from sphinx_safety.solvers.boolean.quadrature import integrate
from tests.support.calculations import close


def solved(model, hours):
    return calculate("fault-tree", f"mission_time = {hours} h\ntop = {model}")


def test_a_short_repair_after_each_test():
    result = solved("tested(rate = 1e-12 /h, interval = 1e4 h, mrt = 2 h)", 1e5)
    assert result["pfd"] == close(1e-12 * (5000 + 0.9 * 2), 1e-7)


def test_an_overhaul_between_two_tests():
    model = "tested(rate = 1e-12 /h, interval = 1e4 h, coverage = 50 %, overhaul = 10010 h)"
    missed = (10010**2 + 9990**2) / 2 / 2e4
    assert solved(model, 2e4)["pfd"] == close(0.5e-12 * (5000 + missed), 1e-7)


@pytest.mark.parametrize("shape", [0.05, 0.5, 1, 3, 100])
@pytest.mark.parametrize("delay", [0, 700])
def test_a_weibull_item_fails_once(shape, delay):
    result = solved(f"weibull(scale = 30 h, shape = {shape}, delay = {delay} h)", 1e6)
    failed = -math.expm1(-min(((1e6 - delay) / 30) ** min(shape, 9), 700))
    assert (result["probability"], result["pfh"]) == close((failed, failed / 1e6), 1e-6)


def test_a_weibull_item_is_safe_until_its_delay():
    result = solved("weibull(scale = 1e4 h, shape = 1, delay = 600 h)", 1000)
    assert result["probability"] == close(-math.expm1(-0.04))


@pytest.mark.parametrize(
    ("model", "failures"),
    [
        ("m_of_n(failed = 2, count = 2, each = weibull(scale = 30 h, shape = 3))", 1),
        ("spares(rate = 1e-3 /h, units = 1000, spares = 2)", 1),
        ("spares(rate = 1e-3 /h, units = 1000, spares = 2, restock = 3e5 h)", 4),
    ],
)
def test_a_quick_end_is_counted_each_time(model, failures):
    assert solved(model, 1e6)["pfh"] == close(failures / 1e6, 1e-7)


def test_a_rate_of_zero_never_fails():
    assert solved("tested(rate = 0 /h, interval = 9 h, mrt = 1 h)", 100)["pfd"] == 0


def test_an_integral_is_refined_until_it_is_accurate():
    def cusp(times):
        return np.sqrt(np.abs(times - 0.30001))[None]

    (found,) = integrate(cusp, np.linspace(0, 1, 101)).values
    assert found == close((0.30001**1.5 + 0.69999**1.5) / 1.5, 1e-9)


@pytest.mark.parametrize("shape", [0.5, 3, 100])
def test_the_mttf_of_a_weibull_block(shape):
    body = f"mission_time = 1 h\nsystem = weibull(scale = 900 h, shape = {shape}, delay = 70 h)"
    assert calculate("rbd", body)["mttf"] == close(70 + 900 * math.gamma(1 + 1 / shape), 1e-8)
