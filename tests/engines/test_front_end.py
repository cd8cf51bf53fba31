"""From the formula on, `otten` searches as Otten's distributed ncDP does."""

import csv
import random

import pytest

import ncdp
from ncdp_translations.formula import atom, disjunction
from ncdp_translations.matrix import rows_of
from ncdp_translations.set_matrix import set_matrix
from support import LISTING, OWN_PROGRAM, PAPER, SHARED, is_valid, needs_shared, printed_by_swipl, random_formula

FRONT_END = OWN_PROGRAM.with_name("front_end.pl")
OTTENS_CONNECTIVES = ("and", "or", "implies", "iff")


def calls(given, **options):
    result = ncdp.prove(given, stats=True, **options)
    return result.verdict, result.stats["steps"]


@pytest.mark.parametrize("builder", ["python", "prolog"])
@pytest.mark.parametrize(
    ("formula", "count"),
    [
        ("p <=> p", 3),
        ("p => p", 2),
        ("(~p => q) <=> (~q => p)", 10),
        ("((p | q) => (p | r)) => (p | (q => r))", 4),
    ],
)
def test_the_distributed_programs_counts(formula, count, builder):
    assert calls(formula, builder=builder) == ("valid", count)


@needs_shared
@pytest.mark.parametrize(
    "options", [{}, {"builder": "prolog"}, {"listing": LISTING}, {"listing": PAPER}], ids=lambda o: str(o)[-20:]
)
def test_every_count_of_the_corpus(options):
    with (SHARED / "corpus/ncdp-calls.tsv").open() as table:
        rows = list(csv.DictReader(table, delimiter="\t"))
    assert len(rows) == 79
    for row in rows:
        assert calls(SHARED / "corpus" / row["path"], **options) == (row["verdict"], int(row["calls"])), row["path"]


@pytest.mark.sweep
def test_the_two_builders_lead_to_the_same_calls():
    rng = random.Random(14)
    for _ in range(400):
        formula = random_formula(rng, rng.randint(1, 12), "pqrst", OTTENS_CONNECTIVES, constants=0)
        python, prolog = (ncdp.prove(formula, builder=builder, trace=True) for builder in ("python", "prolog"))
        assert python.verdict == prolog.verdict == ("valid" if is_valid(formula) else "not_valid"), formula
        searched = [step for step in python.trace if step.rule not in ("pure", "matrix")]
        assert searched == list(prolog.trace), formula


def test_constants_and_xor_reach_a_program_that_has_neither():
    rng = random.Random(15)
    for _ in range(150):
        formula = random_formula(rng, rng.randint(1, 8), constants=0.2)
        assert bool(ncdp.prove(formula, entry="prove")) == is_valid(formula), formula


@pytest.mark.parametrize(
    ("goal", "output"),
    [
        ("prove((p => p)), \\+ prove((p => q)), print(yes)", "yes"),
        ("matrix((p <=> p), M), print(M)", "[[[[-p],[p]]]]"),
        ("matrix((a ; b ; a), M), print(M)", "[[b],[a]]"),
    ],
)
def test_in_plain_swipl(goal, output):
    assert printed_by_swipl(FRONT_END, goal) == (output, "")


@pytest.mark.sweep
def test_a_matrix_may_be_very_deep_and_very_long():
    deep = ncdp.parse("(a & (b | " * 50_000 + "c" + "))" * 50_000)
    assert len(rows_of(set_matrix(deep))) > 100_000
    long = atom("x0")
    for index in range(100_000):
        long = disjunction([long, atom(f"x{index % 50_000}")])
    assert len(rows_of(set_matrix(long))[-1]) == 50_000
