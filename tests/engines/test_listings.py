"""What `--listing` takes: a paper's text, a part of the program, or another person's prover."""

import re

import pytest

import ncdp
from support import LISTING, OWN_PROGRAM, PAPER, is_valid, json_lines, needs_shared, random_formulas, run

BODY = OWN_PROGRAM.read_text().partition("base(system)).\n")[2]
LAST_LITERAL = """
selLit(Term, Literal, Opposite) :- findall(L, within(Term, L), All), last(All, Literal), complement(Literal, Opposite).
within(Term, L) :- ( Term = [H|T] -> ( within(H, L) ; within(T, L) ) ; Term \\== [], L = Term ).
"""
DPLL = """
dpll([]) :- !.
dpll([[L|Ls]|Cs]) :- \\+ memberchk([], Cs), flip(L, N), ( set(L, N, Cs, R) ; set(N, L, [Ls|Cs], R) ), dpll(R), !.
flip(L, N) :- ( L = NEGATED -> N = A ; A = L, N = NEGATED ).
set(T, F, Cs, Rs) :- exclude(memberchk(T), Cs, Left), maplist([C,R]>>delete(C, F, R), Left, Rs).
refute(Cs) :- \\+ dpll(Cs).
"""
TABLEAU = """
:- op(1130, xfy, <=>), op(1110, xfy, =>), op(500, fy, ~).
prove(F) :- \\+ ( term_atoms(F, As), pick(As, True), \\+ holds(F, True) ).
term_atoms(F, As) :- setof(A, (sub_term(A, F), atom(A)), As).
pick([], []).
pick([A|As], T) :- pick(As, R), ( T = R ; T = [A|R] ).
holds(~A, T) :- !, \\+ holds(A, T).
holds((A, B), T) :- !, holds(A, T), holds(B, T).
holds((A ; B), T) :- !, ( holds(A, T) ; holds(B, T) ).
holds((A => B), T) :- !, holds((~A ; B), T).
holds((A <=> B), T) :- !, holds(((A => B), (B => A)), T).
holds(A, T) :- memberchk(A, T).
"""


def written(tmp_path, text, name="x.pl"):
    (tmp_path / name).write_text(text)
    return tmp_path / name


def assert_decides(count=80, **options):
    for formula in random_formulas(21, count, largest=9):
        result = ncdp.prove(formula, **options)
        assert result.verdict == ("valid" if is_valid(formula) else "not_valid"), (formula, result.reason)
        assert result or result.countermodel is not None


@needs_shared
@pytest.mark.sweep
def test_the_papers_text_is_mended_with_a_notice_for_each_slip(tmp_path):
    process = run("listing", PAPER, "--compare")
    *notices, summary = process.stderr.splitlines()
    lines = PAPER.read_text().split("\n")
    marked = [lines[int(re.search(r"txt:(\d+): mended", notice)[1]) - 1] for notice in notices]
    assert len(marked) == 6
    assert all(any(sign in line for line in marked) for sign in ("/*", "¬", "dp([", "[[]]", "reduce(", "selLit("))
    assert "the same calls" in summary
    saved = ncdp.listing(written(tmp_path, process.stdout))
    assert (saved.program, saved.mends, saved.same_calls) == (process.stdout, (), True)
    assert_decides(listing=PAPER)


@needs_shared
@pytest.mark.sweep
def test_a_listing_without_slips_is_left_alone(tmp_path):
    assert ncdp.listing(LISTING).program == LISTING.read_text()
    found = ncdp.listing(written(tmp_path, f"Some prose.\n\n```prolog\n{LISTING.read_text()}```\n", "x.txt"))
    assert (found.program.split(), found.mends) == (LISTING.read_text().split(), ())


@pytest.mark.sweep
def test_only_the_prolog_blocks_of_a_markdown_file_are_loaded(tmp_path):
    first, _, second = BODY.partition("%!  reduce")
    others = "```python\nprint(1).\n```\nThen:\n```\n?- dp([[]]).\n```\n"
    text = f"# Notes\n\n```prolog\n{first}```\n{others}~~~\n%{second}~~~\n"
    found = ncdp.listing(written(tmp_path, text, "notes.md"))
    assert (found.mends, found.warnings, found.same_calls, "print" in found.program) == ((), (), True, False)
    broken = text.replace("dp([Others|Clauses]).", "dp([Others|Clauses].")
    line = broken[: broken.index("dp([Others")].count("\n") + 1
    with pytest.raises(ncdp.InputError, match=rf"notes\.md:{line}: syntax error"):
        ncdp.prove("p", listing=written(tmp_path, broken, "notes.md"))
    with pytest.raises(ncdp.InputError, match="none of its code blocks"):
        ncdp.prove("p", listing=written(tmp_path, "```c\nint x;\n```\n", "notes.md"))


def test_a_slip_in_a_prolog_file_that_loads_is_its_authors_to_study(tmp_path):
    path = written(tmp_path, BODY.replace("reduce(Leaf, T", "reduce(F, _, F, [[]]) :- !.\nreduce(Leaf, T"))
    (found,) = json_lines(run("listing", path, "--compare", "--json"))
    assert (found["mends"], found["same_calls"]) == ([], False)
    assert "it says valid" in found["difference"]


def test_a_file_with_only_a_selection_replaces_that(tmp_path):
    path = written(tmp_path, LAST_LITERAL + "attach(_, _, _) :- fail.")  # its helpers are its own
    assert_decides(listing=path)
    pigeon = ncdp.family("pigeon", 3)
    own, theirs = (ncdp.prove(pigeon, listing=listing, stats=True, certify=True) for listing in (None, path))
    assert (theirs.certified, theirs.stats["steps"] != own.stats["steps"]) == (True, True)
    assert not ncdp.listing(path).same_calls


def test_a_file_with_only_a_reduction_replaces_that(tmp_path):
    text = BODY[BODY.index("reduce([Element") : BODY.index("%!  selLit")]
    path = written(tmp_path, text.replace("Head = [Only] ->", "Head = [Only], is_list(Only) ->"))
    assert_decides(listing=path)
    traces = [ncdp.prove("p | q | (~p & ~q)", listing=listing, trace=True).trace for listing in (None, path)]
    assert ["|" in "".join(step.text for step in trace[1:]) for trace in traces] == [True, False]


@pytest.mark.parametrize("negated", ["-A", "not(A)", "~(A)"])
@pytest.mark.parametrize("entry", ["dpll", "refute"])
@pytest.mark.sweep_but_first
def test_a_prover_of_clauses_needs_no_glue(tmp_path, negated, entry):
    options = {"listing": written(tmp_path, DPLL.replace("NEGATED", negated)), "entry": entry, "takes": "clauses"}
    assert_decides(30, **options)
    assert ncdp.sat("p cnf 2 2\n1 2 0 -1 0", **options).model == {"1": False, "2": True}


@pytest.mark.sweep
def test_a_prover_of_clauses_gets_steps_and_is_fuzzed(tmp_path):
    path = written(tmp_path, DPLL.replace("NEGATED", "-A"))
    engine = ncdp.engine("otten", listing=path, entry="dpll", takes="clauses")
    result = ncdp.prove(ncdp.family("pigeon", 2), engine, stats=True, trace=True)
    assert result.stats["steps"] == sum(step.rule == "fails" for step in result.trace) > 3
    assert not ncdp.fuzz([engine, "table"], count=40, seed=1).findings
    path.write_text(path.read_text().replace("; set(N, L, [Ls|Cs], R)", "; fail, Ls = []"))
    assert ncdp.fuzz([engine, "table"], count=40, seed=1).findings


def test_an_entry_gets_the_formula(tmp_path):
    path = written(tmp_path, TABLEAU)
    assert_decides(listing=path, entry="prove")
    assert ncdp.prove("'halt.' | ~'halt.' | 'X'", listing=path, entry="prove")
    with pytest.raises(ncdp.InputError, match="valid/1, which is missing"):
        ncdp.prove("p", listing=path, entry="valid")
    with pytest.raises(ncdp.InputError, match="name of a predicate"):
        ncdp.prove("p", listing=path, entry="halt, x")


def test_a_whole_program_runs_from_its_own_entry(tmp_path):
    front_end = OWN_PROGRAM.with_name("front_end.pl").read_text().partition("4, +).\n")[2]
    path = written(tmp_path, ":- op(1130, xfy, <=>), op(1110, xfy, =>), op(500, fy, ~).\n" + front_end + BODY)
    assert_decides(listing=path, entry="prove")
    assert ncdp.prove("p <=> p", listing=path, entry="prove", stats=True).stats["steps"] == 3
