"""TR-VLD with another priority in step 5: split where the least is copied, whatever the weight."""

# ruff: noqa: F403, F405
from ncdp.rules.goals import *

# isort: split
from kanren import eq, lall  # type: ignore[no-redef]


@definition("priority")
def least_footprinto(b: Term, v: Term, footprint: Term, weight: Term, result: Term) -> Goal:
    """Least footprint, then greatest weight."""
    (lightness,) = fresh(1)
    return lall(subtracto(0, weight, lightness), eq(result, (footprint, lightness)))
