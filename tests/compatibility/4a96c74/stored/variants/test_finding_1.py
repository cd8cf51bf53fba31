"""wrong_verdict: this fails until the fault is mended."""

import sys

import ncdp


def pytest_generate_tests():
    sys.modules.pop(__name__, None)  # another campaign has a file of this name


def test_finding_1():
    formula = 'false'
    assert ncdp.shrink(formula, ['wrong=otten:listing=/FOLDER/always.pl'], time=0, **{'timeout': 5.0}) is None
