import random

import pytest

import ncdp
from support import (
    LISTING,
    OWN_PROGRAM,
    is_valid,
    mutated,
    needs_shared,
    printed_by_swipl,
    random_formula,
    random_formulas,
)

PINNED = [
    ("pigeon", 4, 268),
    ("pigeon", 5, 1539),
    ("pigeon", 6, 10291),
    ("ft", 6, 334),
    ("ft", 8, 1287),
    ("ft", 10, 4988),
]


@pytest.mark.parametrize("listing", [None, pytest.param(LISTING, marks=needs_shared)])
@pytest.mark.parametrize(("name", "n", "steps"), PINNED)
@pytest.mark.sweep_but_first
def test_the_listings_step_counts(name, n, steps, listing):
    assert ncdp.prove(ncdp.family(name, n), listing=listing, stats=True).stats["steps"] == steps


def random_matrix(rng, depth):
    def element():
        nested = depth and rng.random() < 0.35
        return random_matrix(rng, depth - 1) if nested else rng.choice(["", "-"]) + rng.choice("abcd")

    clauses = ("[" + ",".join(element() for _ in range(rng.randint(1, 3))) + "]" for _ in range(rng.randint(1, 5)))
    return "[" + ",".join(clauses) + "]"


@needs_shared
@pytest.mark.parametrize("count", [300, pytest.param(3000, marks=pytest.mark.sweep)])
def test_the_calls_of_dp_are_the_listings(count):
    rng = random.Random(7)
    rules = set()
    for index in range(count):
        given = random_matrix(rng, 2) if index % 2 else random_formula(rng, rng.randint(4, 14))
        own, his = (ncdp.prove(given, listing=listing, trace=True) for listing in (None, LISTING))
        assert own.decided
        assert (own.verdict, own.trace) == (his.verdict, his.trace), given
        rules |= {step.rule for step in own.trace}
    assert rules >= {"unit", "beta splitting", "splitting", "empty clause", "empty matrix"}


@pytest.mark.parametrize(
    ("goal", "output"),
    [
        ("reduce([[a,b],[c,d]], c, -c, M), print(M)", "[[a,b]|d]"),
        ("reduce([[c,d]], c, -c, M), print(M)", "d"),
        ("reduce([[a]], -a, a, M), print(M)", "[]"),
        ("selLit([[[[-a],[b]],c]], L, N), print(L/N)", "-a/a"),
        ("dp([[p,q],[-p],[-q]]), \\+ dp([[p]]), print(yes)", "yes"),
    ],
)
def test_the_program_in_plain_swipl(goal, output):
    assert printed_by_swipl(OWN_PROGRAM, goal) == (output, "")


def test_a_written_matrix_reaches_dp_unsimplified():
    trace = ncdp.prove("[[[[a]]],[-a,-a]]", trace=True).trace
    assert (trace[1].rule, trace[1].text) == ("matrix", "[[[[a]]],[-a,-a]]")


@pytest.mark.parametrize("matrix", ["[[[],p],[-p]]", "[[[[]],p],[-p]]", "[[[[],[q]],p],[-p,-q]]"])
def test_empty_lists_inside_a_written_matrix(matrix):
    assert (ncdp.prove(matrix).verdict == "valid") == is_valid(ncdp.parse(matrix))


def test_a_trace_has_the_users_names():
    steps = ncdp.prove("Rain | v1 | (~Rain & ~v1)", trace=True).trace
    assert [(step.rule, step.text) for step in steps[2:]] == [
        ("unit", "[['Rain'],[v1],[-'Rain',-v1]]"),
        ("unit", "'Rain' := false  [[v1]|-v1]"),
        ("empty clause", "v1 := false  [[]]"),
    ]


def test_a_matrix_too_large_is_unknown():
    result = ncdp.prove(ncdp.family("ft", 100))
    assert (result.verdict, result.cause) == ("unknown", "too_large")
    assert "the matrix would have" in result.reason


def embedded(tmp_path, before="", after=""):
    """The project's program without its module header, inside other text, under an awkward name."""
    body = OWN_PROGRAM.read_text().split("\n", 2)[2].replace("selLit", "selectLit")
    path = tmp_path / "it's a $file\\.pl"
    path.write_bytes(f"{before}\n{body}\n{after}".encode("latin-1"))
    return path


def test_errors_elsewhere_in_a_listing_are_reported_with_their_lines(tmp_path):
    before = ":- op(1110, xfy, <=>). % für\nf(a <=> b).\nbroken(X :- g.\n:- lib(lists).\n:- write(hello), halt."
    result = ncdp.prove("p | ~p", listing=embedded(tmp_path, before, "demo :-\n    dp([[a]]) oops."))
    assert result.verdict == "valid"
    assert [warning.split(".pl:")[1].split(":")[0] for warning in result.warnings[:2]] == ["3", "4"]
    assert len(result.warnings) == 3


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("dp([Others|Clauses]).", "dp([Others|Clauses].", r":\d+: syntax error.*damages dp"),
        ("attach([], Head, List) :-", "attach([, Head, List) :-", "damages attach"),
        ("dp(Matrix) :-                                   % empty", "junk(1)\ndp(Matrix) :- % empty", "damages dp"),
        ("% unit", "/* unit", "damages"),
        ("selLit(Term, Literal, Opposite) :-", "other(Term, Literal, Opposite) :-", "selLit/3, which is missing"),
    ],
)
def test_a_damaged_prover_is_refused(tmp_path, old, new, cause):
    with pytest.raises(ncdp.InputError, match=cause):
        ncdp.prove("p", listing=mutated(OWN_PROGRAM, tmp_path / "x.pl", old, new))


def test_a_file_without_a_prover_is_refused(tmp_path):
    with pytest.raises(ncdp.InputError, match="no such file"):
        ncdp.prove("p", listing=tmp_path / "x.pl")
    (tmp_path / "x.pl").write_text("hello.")
    with pytest.raises(ncdp.InputError, match="dp/1, which is missing"):
        ncdp.prove("p", listing=tmp_path / "x.pl")


@pytest.mark.parametrize(
    ("body", "verdict", "cause"),
    [
        ("repeat, fail", "unknown", "timeout"),
        ("halt", "error", "crash"),
        ("atom_length(_, _)", "error", "crash"),
        ("grow([])", "unknown", "memory"),
    ],
)
@pytest.mark.sweep_but_first
def test_a_misbehaving_listing_costs_one_answer(tmp_path, body, verdict, cause):
    path = tmp_path / "x.pl"
    path.write_text(f"dp([[]]) :- !.\ndp(_) :- {body}.\ngrow(L) :- grow([L|L]), true.")
    result = ncdp.prove("p | ~p", listing=path, timeout=0.5 if cause == "timeout" else 30, memory=100)
    assert (result.verdict, result.cause) == (verdict, cause)
    assert ncdp.prove("true", listing=path).verdict == "valid"


def test_an_edited_listing_is_loaded_again_and_false_claims_are_caught(tmp_path, monkeypatch):
    path = tmp_path / "x.pl"
    monkeypatch.setenv("NCDP_LISTING", str(path))
    path.write_text("dp(_).")
    assert ncdp.compare("p & ~p").contradicted == ("otten",)
    path.write_text("dp(_) :- fail.")
    result = ncdp.prove("p | ~p")
    assert (result.verdict, result.cause, result.exit_status) == ("error", "bad_model", 4)


def test_countermodels_from_a_listing_that_cannot_be_followed(tmp_path):
    path = tmp_path / "x.pl"
    path.write_text(OWN_PROGRAM.read_text().replace("reduce", "simplify"))
    for formula in random_formulas(8, 100):
        assert ncdp.prove(formula, listing=path).verdict == ("valid" if is_valid(formula) else "not_valid")


def test_latin_1_takes_nothing_from_the_line_after_it(tmp_path):
    (path := tmp_path / "latin.pl").write_bytes("% déjà\ndp(M) :- é(M, 'ü').\n% ü\né([[]], 'ü').\n".encode("latin-1"))
    result = ncdp.prove("true", listing=path)
    assert (result.verdict, result.warnings) == ("valid", ())
