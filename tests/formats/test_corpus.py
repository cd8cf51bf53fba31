"""The public problem files, against the answers that come with them."""

import csv

import pytest

import ncdp
from support import SHARED, needs_shared

pytestmark = needs_shared
CORPUS = SHARED / "corpus"
WRITTEN_OUT = {
    "x1 | x2 | ... | x5000 | !x1": " | ".join(f"x{i}" for i in range(1, 5001)) + " | !x1",
    "(x1 & y1) | ... | (x40 & y40)": " | ".join(f"(x{i} & y{i})" for i in range(1, 41)),
}


def rows(path):
    with path.open() as table:
        return list(csv.DictReader(table, delimiter="\t", quoting=csv.QUOTE_NONE))


def answer(problem, question, engine):
    return "yes" if (ncdp.prove if question == "valid" else ncdp.sat)(problem, engine) else "no"


@pytest.mark.sweep
def test_every_file_gets_its_answer():
    """Large pigeonholes take seconds each, and are left to the benchmark."""
    for row in rows(CORPUS / "expected.tsv"):
        if row["answer"] == "refuse":
            continue
        problem = ncdp.read(CORPUS / row["path"])
        assert problem.question == row["question"] or row["path"].startswith("limboole")
        if not row["path"].startswith(("iltp/SYJ202", "iltp/SYJ208")) or problem.name[-5:-2] <= "010":
            assert answer(problem, row["question"], "auto") == row["answer"], row


def test_the_bad_files_are_refused():
    for path in [CORPUS / "satlib/dubois100.cnf", *(CORPUS / "limboole_reject").iterdir()]:
        for format in (None, "limboole"):
            with pytest.raises(ncdp.ParseError):
                ncdp.read(path, format)


@pytest.mark.parametrize("engine", ["otten", "trvld", "tuned", "auto"])
def test_the_cases_that_other_tools_got_wrong(engine):
    declarations = "".join(f"(declare-const {name} Bool)" for name in "abc")
    for row in rows(SHARED / "cases.tsv"):
        text = WRITTEN_OUT.get(row["input"], row["input"].replace("\\n", "\n"))
        assert answer(declarations * (row["format"] == "smtlib") + text, row["question"], engine) == row["answer"], row


def test_c499_and_c1355_are_equivalent():
    assert ncdp.equiv(CORPUS / "iscas85/c499.bench", CORPUS / "iscas85/c1355.bench", by_position=True)
