import sys

import numpy as np
import pytest

from whalebench.errors import SettingError
from whalebench.problems import SUITES, build


@pytest.mark.parametrize(
    ("member", "minimum", "at_zero"),
    [
        ("F1", 79.48, 104.51646976),
        ("F8", 149.15, 17525.44870570111),
        ("F15", 1000, 1307.1729850456413),
        ("F21", 40.78, 107.72655268574587),
    ],
)
def test_agrees_with_coco(member, minimum, at_zero):
    problem = build(f"bbob/{member}", 10)
    assert problem.minimum == minimum
    assert problem(np.zeros(10)) == pytest.approx(at_zero, rel=1e-12)


@pytest.mark.parametrize("label", SUITES["bbob"])
def test_no_point_is_below_the_minimiser(label):
    problem = build(label, 5, instance=3)
    assert problem(problem.minimiser) == pytest.approx(problem.minimum, abs=1e-10)
    assert problem(np.random.default_rng(0).uniform(-5, 5, (200, 5))).min() > problem.minimum


def test_each_instance_is_a_problem_of_its_own():
    usual, first, third = (build("bbob/F8", 5, **o) for o in ({}, {"instance": 1}, {"instance": 3}))
    assert usual.identity == first.identity != third.identity
    assert usual(np.zeros(5)) == first(np.zeros(5)) != third(np.zeros(5))


@pytest.mark.parametrize(
    ("key", "value"),
    [
        *(("instance", value) for value in (0, -1, 1.5, "1", True, 2**40)),
        *(("dimension", value) for value in (None, 1, 5000)),
    ],
)
def test_a_bad_setting_is_named(key, value):
    with pytest.raises(SettingError) as caught:
        build("bbob/F1", **{"dimension": 2, key: value})
    assert caught.value.key == key


def test_without_ioh_the_error_says_how_to_get_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "ioh", None)
    with pytest.raises(SettingError, match="pip install ioh"):
        build("bbob/F1", 7, instance=77)
