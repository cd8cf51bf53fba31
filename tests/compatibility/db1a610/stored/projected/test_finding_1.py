"""wrong_result: this fails until the fault is mended."""

import pathlib
import sys

import ncdp


def pytest_generate_tests():
    sys.modules.pop(__name__, None)  # another campaign has a file of this name


def test_finding_1(monkeypatch):
    monkeypatch.chdir(pathlib.Path(__file__).parent / '..')
    formula = 'w <~> s'
    assert ncdp.shrink(formula, target='./counter.py::always_one', time=0, **{'timeout': 5.0, 'over': ['w']}) is None
