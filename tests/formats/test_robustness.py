import bz2
import gzip
import lzma
import random
import re
import resource
import unicodedata

import pytest

import ncdp
from ncdp.formats.choosing import FORMATS
from support import run

SAMPLES = {
    "infix": "% note\n(é -> q) &\n~'r s' <-> -q\n",
    "matrix": "[[a,[[b],[-b]]],\n[-a]]\n",
    "tptp": "% note\nfof(a, axiom, p => 'q r').\nthf(t, type, q: $o).\n"
    "cnf(b, axiom, ~p | q).\nfof(c, conjecture, (p <~> q)).\n",
    "dimacs": "c note\np cnf 3 3\n1 -2 0\nx1 -3 0\n-1 3 0\n",
    "smtlib": "; note\n(declare-const é Bool)\n(declare-const x-y Bool)\n(define-fun f ((x Bool)) Bool (not x))\n"
    "(push 1)\n(assert (let ((y (f é))) (! (ite y é x-y) :named n)))\n(check-sat)\n",
    "limboole": "% note\n(x[1] -> a-b) & !é / -c\n",
    "bench": "# note\nINPUT(é)\nINPUT(2)\nOUTPUT(z)\nx = LUT 0x6 (é, 2)\ny = NOT(x)\nz = NAND(é, y)\n",
    "blif": "# note\n.model m\n.inputs é b\n.outputs z\n.names é b y\n10 1\n.subckt n x=y z=z\n.end\n"
    ".model n\n.inputs x\n.outputs z\n.names x z\n1 0\n.end\n",
    "dimacs-sat": "c note\np satex 3\n(*(+(1 -2)\n-(xor(2 3)) =(1 3)))\n",
    "aiger": "aag 3 2 0 1 1\n2\n4\n7\n6 3 4\ni0 é\no0 z\nc\nnote\n",
}
SAVINGS = {
    "BOM": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 without BOM": lambda text: text.encode("utf-16-be"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "tabs": lambda text: re.sub(r"(?<![qr]) ", "\t", text).encode(),
    "non-breaking spaces": lambda text: re.sub(r"(?<![qr]) ", "\xa0", text).encode(),
    "typography": lambda text: re.sub("'(.*?)'", r"‘\1’", re.sub(r"(?<!\w)-", "−", text)).encode(),
    "NFD": lambda text: unicodedata.normalize("NFD", text).encode(),
    "blank lines": lambda text: ("\n \n" + text.replace("\n", " \n\n")).encode(),
    "no final newline": lambda text: text.rstrip().encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
    "bzip2": lambda text: bz2.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode("utf-16")),
}


@pytest.mark.parametrize("format", FORMATS)
def test_a_file_as_people_save_it(tmp_path, format):
    clean = ncdp.parse(SAMPLES[format], format)
    for saving, saved in SAVINGS.items():
        for name in ("plain", "wrong.cnf", "wrong.smt2.gz"):
            (tmp_path / name).write_bytes(saved(SAMPLES[format]))
            problem = ncdp.read(tmp_path / name)
            assert (problem.formula, problem.format) == (clean, format), saving


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.sweep_but_first
def test_damaged_text_gives_a_formula_or_a_located_error(format):
    rng, outcomes = random.Random(format), set()
    pieces = re.findall(r"\w+|\W", "".join(SAMPLES.values()) + "9" * 30 + ' "\\\udc80²٣() ||')
    for _ in range(2500):
        tokens = re.findall(r"\w+|\W", SAMPLES[format])
        for _ in range(rng.randint(1, 3)):
            place = rng.randrange(len(tokens) + 1)
            tokens[place : place + rng.choice((0, 1, 1, 2, 6))] = rng.choices(pieces + tokens * 9, k=rng.randint(0, 2))
        text = "".join(tokens)
        try:
            formula = ncdp.parse(text, rng.choice((format, None)), lenient=True)
        except ncdp.ParseError as error:
            assert 1 <= error.line <= text.count("\n") + 1
            outcomes.add("error")
        else:
            assert ncdp.parse(str(formula), "infix", lenient=True) is formula, text
            outcomes.add("formula")
    assert len(outcomes) == 2


def capped():
    resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31))
    resource.setrlimit(resource.RLIMIT_CPU, (40, 40))


def doubling_macros():
    lines = [f"(define-fun f{n + 1} ((x Bool)) Bool (f{n} (f{n} x)))" for n in range(60)]
    return "(declare-const a Bool)(define-fun f0 ((x Bool)) Bool (xor x a))" + "\n".join(lines)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (lambda: gzip.compress(b" " * 10**7) * 1000, "limit of 200 MB"),
        (lambda: gzip.compress(b"p&" * 10**6) * 11, "more names and signs"),
        (lambda: doubling_macros().encode(), "expand beyond the limit"),
        (lambda: b"p cnf 99999999999 1\n1 0", "over the limit"),
        (lambda: b"p cnf 1 99999999999\n1 0", "--lenient"),
        (lambda: lzma.compress(b"p | q" * 1000)[:-20], "damaged or cut short"),
        (lambda: random.Random(1).randbytes(10**5), "binary data"),
        (lambda: b"aig 99999999 99999999 0 0 0\n", "over the limit"),
        (lambda: b"include('input').", "includes itself"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
@pytest.mark.sweep
def test_past_a_limit_the_input_is_refused(tmp_path, content, cause):
    (tmp_path / "input").write_bytes(content())
    process = run("sat", tmp_path / "input", preexec_fn=capped)
    assert (process.returncode, cause in process.stderr) == (2, True), process.stderr


def test_dimacs_counts(tmp_path):
    (tmp_path / "short.cnf").write_text("p cnf 9000000 3\n1 0")
    process = run("sat", tmp_path / "short.cnf", "--lenient", preexec_fn=capped)
    assert (process.stdout, "3 clauses, but the file has 1" in process.stderr) == (
        "satisfiable\nmodel: 1 = true\n",
        True,
    )
