"""wrong_verdict: this fails until the fault is mended."""

import ncdp


def test_finding_1():
    formula = 'q <=> s'
    assert ncdp.shrink(formula, ['trvld'], time=0, **{'timeout': 5.0, 'memory': 2048, 'rules': '/FOLDER/hope.rules'}) is None
