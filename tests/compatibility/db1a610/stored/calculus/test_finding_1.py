"""incomplete: this fails until the fault is mended."""

import pathlib
import sys

import ncdp


def pytest_generate_tests():
    sys.modules.pop(__name__, None)  # another campaign has a file of this name


def test_finding_1(monkeypatch):
    monkeypatch.chdir(pathlib.Path(__file__).parent / '..')
    formula = 'true'
    assert ncdp.shrink(formula, ['calculus=calculus:rules=./no-and.rules'], time=0, **{'timeout': 5.0, 'check_steps': True}) is None
