"""Binary AIGER, BLIF, ABC's bench, typed TPTP, and DIMACS beyond clauses."""

import gzip
import random
import shutil
import subprocess

import pytest

import ncdp
from support import SHARED, equivalent, needs_shared

BINARY = b"aig 70 68 0 1 2\n141\n\x02\x86\x01\x01\x87\x01i0 a\ni1 b\ni67 c\no0 z\nc\n\x00\xff"
ADDER = """.model top
.inputs a b \\
  c
.outputs z
.subckt half x=a y=b sum=s
.subckt half x=s y=c sum=z
.end
.model half
.inputs x y
.outputs sum
.names x y sum # where it is 0
00 0
11 0
.end
"""


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        (ADDER, "a xor b xor c"),
        (".model m\n.inputs a\n.outputs z\n.names one\n1\n.names no\n.names a one no z\n010 1\n.end\n", "~a"),
        ("INPUT(a)\nINPUT(b)\nOUTPUT(z)\nz = LUT 0x2 ( a, b )\n", "a & ~b"),
        ("INPUT(s)\nINPUT(a)\nINPUT(b)\nOUTPUT(z)\nz = MUX(s, a, b)\n", "(s & a) | (~s & b)"),
        ("c x\np satex 3\n(+(xor(1 2 3) *(=(1 -2) -(3)) +()))", '("1" xor "2" xor "3") | (("1" <=> ~"2") & ~"3")'),
        ("p cnf 3 2\nx1 -2 0\nx 3\n1 0\n", '("1" <=> "2") & ("3" xor "1")'),
        ("thf(p,type,p:$o).thf(q,type,(q:($o))).thf(c,conjecture-x(a,b), p = q & ~q).", "(p <=> q) & ~q"),
    ],
)
def test_meanings(text, meant):
    assert equivalent(ncdp.parse(text), ncdp.parse(meant))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (".model m\n.latch a b\n", "sequential"),
        (".model m\n.inputs a\n.outputs z\n.names a z\n1 1\n0 0\n", "same output"),
        (".model m\n.inputs a\n.outputs z\n.names a z\n11 1\n", "expected 1 of"),
        (".model m\n.outputs z\n.subckt m z=z\n.end\n", "contains itself"),
        ("INPUT(a)\nOUTPUT(z)\nz = LUT 0xff (a)\n", "a bit for each row"),
        ("p sat 1\n(*(1 2))", "variables 1 to 1"),
        ("p sat 2\n(1 2)", "one formula"),
        ("tff(a,type,a:$i).", r"not of the type \$o"),
        ("tff(p,type,p:$o).tff(c,conjecture,a = a).", "equality"),
    ],
)
def test_errors(text, cause):
    with pytest.raises(ncdp.ParseError, match=cause):
        ncdp.parse(text)


def test_including_everything(tmp_path):
    (tmp_path / "a.ax").write_text("tff(t,type,p:$o). tff(a,axiom,p).")
    for selection in ("*", "[t,a]"):
        (tmp_path / "f.p").write_text(f"include('a.ax',{selection}). tff(c,conjecture,p).")
        assert str(ncdp.read(tmp_path / "f.p").formula) == "p => p"


def test_binary_aiger_whole_and_damaged(tmp_path):
    path, rng, outcomes = tmp_path / "f", random.Random(1), set()
    for data in (BINARY, gzip.compress(BINARY)):
        path.write_bytes(data)
        assert equivalent(ncdp.read(path).formula, ncdp.parse("~(~(c & a) & b)"))
    for _ in range(600):
        data, place = bytearray(BINARY), rng.randrange(len(BINARY))
        data[place : place + rng.choice((0, 1, 1, 99))] = rng.randbytes(rng.randint(0, 2))
        path.write_bytes(data)
        try:
            outcomes.add(ncdp.read(path).format)
        except ncdp.InputError as error:
            outcomes.add(str(error).startswith(str(path)))
    assert outcomes >= {"aiger", True} and False not in outcomes
    path.write_bytes(b"aig 99999999999 99999999999 0 0 0\n")
    with pytest.raises(ncdp.InputError, match="over the limit"):
        ncdp.read(path)


@needs_shared
def test_the_public_samples():
    epfl = SHARED / "corpus" / "epfl"
    assert ncdp.equiv(epfl / "ctrl.aig", epfl / "ctrl.blif")
    assert ncdp.equiv(epfl / "int2float.aig", epfl / "int2float_size_2024.blif", by_position=True)
    assert all(ncdp.prove(path) for path in (SHARED / "corpus" / "thf").iterdir())


@needs_shared
@pytest.mark.skipif(not shutil.which("berkeley-abc"), reason="ABC is not installed")
def test_what_abc_writes(tmp_path):
    circuit = SHARED / "corpus" / "iscas85" / "c432.bench"
    shutil.copy(circuit, tmp_path / "in.bench")
    commands = "read in.bench; strash; write_aiger -s a.aig; if -K 5; write_bench b.bench; write_blif c.blif"
    subprocess.run(["berkeley-abc", "-c", commands], cwd=tmp_path, check=True, capture_output=True)
    assert all(ncdp.equiv(circuit, tmp_path / name) for name in ("a.aig", "b.bench", "c.blif"))
