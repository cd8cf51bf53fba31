"""wrong_verdict: this fails until the fault is mended."""

import ncdp


def test_finding_1():
    formula = 'false'
    assert ncdp.shrink(formula, ['otten'], time=0, **{'timeout': 5.0, 'memory': 2048, 'listing': '/FOLDER/always.pl'}) is None
