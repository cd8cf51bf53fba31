"""wrong_result: this fails until the fault is mended."""

import sys

import ncdp


def pytest_generate_tests():
    sys.modules.pop(__name__, None)  # another campaign has a file of this name


def test_finding_1():
    formula = 'true <~> true'
    assert ncdp.shrink(formula, target='/FOLDER/mine.py::forgetful', time=0, **{'timeout': 5.0}) is None
