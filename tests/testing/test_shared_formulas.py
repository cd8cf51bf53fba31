"""A finding on a circuit is stored and shown with its sharing."""

import pytest

import ncdp
from support import SHARED, needs_shared, run

FRAGILE = """
from ncdp_translations.formula import subformulas
def decide(formula):
    assert len(list(subformulas(formula))) < {}
    return False
"""


def xnor_chain(stages):
    chain = ncdp.atom("x0")
    for x in (ncdp.atom(f"x{index}") for index in range(1, stages + 1)):
        chain = (chain & x) | (~chain & ~x)
    return chain


@pytest.mark.sweep
def test_a_campaign_keeps_a_finding_whose_tree_is_astronomic(tmp_path):
    (tmp_path / "mine.py").write_text(FRAGILE.format(300))
    engines, out = f"cdcl,{tmp_path}/mine.py::decide", tmp_path / "out"
    campaign = ncdp.fuzz(engines, inputs=[xnor_chain(60)], seed=1, count=20, jobs=1, out=out)
    crash = next(finding for finding in campaign.findings if finding.kind == "crash")
    assert (campaign.cases, crash.formula in [f.formula for f in ncdp.read_campaign(out).findings]) == (20, True)
    assert crash.formula in [ncdp.read(path).formula for path in out.glob("finding_*.txt")]
    assert sum(path.stat().st_size for path in out.iterdir()) < 100_000


@needs_shared
@pytest.mark.sweep
def test_shrinking_a_circuit_prints_what_can_be_read(tmp_path):
    (tmp_path / "mine.py").write_text(FRAGILE.format(400))
    (circuit,) = (SHARED / "corpus").glob("*/c1355.bench")
    process = run("shrink", circuit, "--engines", f"cdcl,{tmp_path}/mine.py::decide", "--time", 1)
    assert (process.returncode, len(process.stdout + process.stderr) < 100_000) == (4, True)
