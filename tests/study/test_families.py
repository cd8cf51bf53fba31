import pytest

import ncdp
from ncdp.study.papers.tables import FAMILIES
from support import is_valid


@pytest.mark.parametrize("name", FAMILIES)
@pytest.mark.parametrize("n", [1, 2, 3])
def test_families_are_valid(name, n):
    assert is_valid(ncdp.family(name, n))


def test_shapes():
    assert str(ncdp.family("ft", 3)) == "~~(p1 <=> (p2 <=> p3)) <=> ((p1 <=> p2) <=> p3)"
    assert str(ncdp.family("com", 2)) == "(p1 & p2) | (p1 & ~p2) | (~p1 & p2) | (~p1 & ~p2)"


@pytest.mark.parametrize(("name", "n"), [("com", 0), ("com", 100), ("nothing", 1)])
def test_refusals(name, n):
    with pytest.raises(ncdp.InputError):
        ncdp.family(name, n)
