"""The limit on sizes follows the subject's speed. The batches are made up, so that nothing here is timed."""

import pytest

from ncdp.testing.batches import Batch
from ncdp.testing.cases import GENERATION
from ncdp.testing.cases.profiles import Shape, least_limit_for_large, limit_at, make_case
from ncdp.testing.pacing import Pacer, Sizer

SLOW_ON_FOUR_ATOMS = {"slow_limit": 4, "slowest": 5.0}


def paced(profile, *outcomes, cases=10):
    """The limit on sizes after batches with these outcomes, and the length of the next batch."""
    sizes = []
    pacer = Pacer(Sizer(sizes, least_limit_for_large(Shape(profile), GENERATION)), timeout=5, may_hasten=True)
    for number, outcome in enumerate(outcomes, 1):
        pacer.observe(Batch(number * cases, seconds=0.01, **outcome), cases, number * cases)
    return limit_at(sizes, len(outcomes) * cases), pacer.batch_size


def has_large_cases(profile, most):
    return any(make_case(1, index, Shape(profile), most).is_large for index in range(20))


@pytest.mark.parametrize("profile", ["formulas", "mixed"])
def test_one_slow_case_does_not_end_the_large_ones(profile):
    most, _ = paced(profile, SLOW_ON_FOUR_ATOMS)
    assert most == 30 and has_large_cases(profile, most)


@pytest.mark.parametrize("times", [2, 5])
def test_slow_large_cases_end_but_leave_the_small_ones_room(times):
    most, _ = paced("formulas", *[SLOW_ON_FOUR_ATOMS] * times)
    assert most == 21 and not has_large_cases("formulas", most)


def test_clauses_become_as_small_as_they_must():
    assert paced("cnf", {"slow_limit": 100, "slowest": 5.0})[0] == 70
    assert paced("cnf", SLOW_ON_FOUR_ATOMS)[0] == 3


def test_small_cases_shrink_only_if_the_subject_is_often_stuck():
    assert paced("formulas", {"was_stuck": [10, 12]})[0] == 300
    assert paced("formulas", {"was_stuck": [10, 12]}, {"was_stuck": [10]})[0] == 7


def test_large_cases_come_back_in_a_short_batch():
    assert paced("formulas", SLOW_ON_FOUR_ATOMS, SLOW_ON_FOUR_ATOMS, {}, {}, cases=100) == (37, 5)
    assert paced("formulas", {}, {}, cases=100) == (300, 20)
