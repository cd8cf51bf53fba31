"""Each paper can be followed step by step: its traces, pictures and LaTeX."""

import random
import re
import shutil
import subprocess
from collections import Counter
from itertools import product

import pytest

import ncdp
from ncdp.views.graphs import gather_implied, parents
from ncdp_translations.formula import conjunction, disjunction
from support import ROOT, assignments, is_valid, random_formulas, run, value

needs_latex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is absent")


def random_clauses(seed, count):
    rng, atoms = random.Random(seed), [ncdp.atom(name) for name in "abcdefg"]
    for _ in range(count):
        clauses = ([rng.choice((p, ~p)) for p in rng.sample(atoms, rng.choice((2, 3, 3, 3)))] for _ in range(24))
        yield conjunction(map(disjunction, clauses))


def literals_of(clause):
    return {(part.atoms[0], not part.args) for part in (clause.args if clause.op == "or" else [clause])}


@pytest.mark.parametrize("engine", ["dpll", "cdcl"])
def test_each_reason_holds_on_its_path_of_the_tree(engine):
    """The path's values are read from the tree alone, so this checks the picture's shape too."""
    rules = Counter()
    for formula in random_clauses(1, 40):
        result = ncdp.sat(formula, engine, trace=True, order="g,f")
        assert bool(result) != is_valid(~formula)
        groups, paths, known = gather_implied(result.trace), [], {frozenset(literals_of(c)) for c in formula.args}
        above = parents([group[0] for group in groups])
        for group, parent in zip(groups, above, strict=True):
            values = {} if parent is None else dict(paths[parent])
            for step in group:
                rules[step.rule] += 1
                if step.rule in ("unit", "conflict"):
                    not_false = {each for each in literals_of(step.before) if values.get(each[0]) != (not each[1])}
                    assert not_false == set((step.assignment or {}).items())
                    assert frozenset(literals_of(step.before)) in known
                if step.rule == "learn":
                    assert is_valid(~formula | step.after)
                    known.add(frozenset(literals_of(step.after)))
                assert values.keys().isdisjoint(step.assignment or ())
                values |= step.assignment or {}
            paths.append(values)
        assert engine == "cdcl" or max(Counter(above).values()) <= 2
    assert (
        min(rules[name] for name in ("unit", "conflict", "model", "other case" if engine == "dpll" else "backjump")) > 5
    )


@pytest.mark.parametrize("engine", ["dpll", "cdcl"])
def test_the_users_order_is_taken(engine):
    clauses = "(a | b | c) & (~a | ~b | ~c) & (a | ~b | c) & (~a | b | ~c)"
    for name in "abc":
        trace = ncdp.sat(clauses, engine, trace=True, order=name).trace
        assert next(step.assignment for step in trace if step.assignment) == {name: False}
    with pytest.raises(ncdp.InputError, match="names z, which is no atom"):
        ncdp.sat(clauses, engine, trace=True, order="z")


def test_an_order_alone_still_chooses_diagrams_and_is_refused_where_it_does_nothing():
    assert ncdp.prove("p | q", order="q").engine == "obdd"
    with pytest.raises(ncdp.InputError, match="--trace"):
        ncdp.prove("p | q", "cdcl", order="q")


def test_a_backjump_skips_a_level_and_is_drawn():
    clauses = "(a | b | c) & (a | b | ~c) & (x | y) & (~x | ~y) & (~a | ~b)"
    trace = ncdp.sat(clauses, "cdcl", trace=True, order="a,x,b").trace
    assert [step.text for step in trace if step.rule in ("learn", "backjump")] == ["a | b", "to level 1"]
    assert b"constraint=false" in ncdp.draw(f"~({clauses})", "search", "cdcl", order="a,x,b").render("dot")


def test_the_solver_answers_once_the_trace_is_full():
    result = ncdp.prove("pigeon:7", "cdcl", trace=True)
    assert (result.verdict, result.trace[-1].rule) == ("valid", "cut")


def case_by_the_paper(step):
    """The case of a split, from the paper's words, on formulas."""

    def as_set(part):
        """The part without duplicates, as a literal's text or as a connective with a set of operands."""
        if part.op not in ("and", "or"):
            return str(part)
        operands = map(as_set, part.args)
        merged = frozenset().union(*(each[1] if each[0] == part.op else [each] for each in operands))
        return (part.op, merged) if len(merged) > 1 else next(iter(merged))

    def shape(truth):
        fixed = as_set(ncdp.translate(step.before.substitute({step.variable: truth}), "nnf").formula)
        return fixed if fixed in ("true", "false") else "and" if fixed[0] == "and" else "or"

    def polarities(part):
        leaves = re.findall(r"~?\w+", str(part))
        return len({step.variable, f"~{step.variable}"}.intersection(leaves))

    shapes, counts = (shape(True), shape(False)), list(map(polarities, step.before.args))
    if {"true", "false"} & set(shapes):
        return "a"
    if step.before.op == "and":
        return {("or", "or"): "b", ("and", "or"): "c", ("or", "and"): "d"}.get(shapes, "e" if min(counts) == 2 else "f")
    return {("and", "and"): "b", ("and", "or"): "c", ("or", "and"): "d"}.get(shapes, "e" if min(counts) else "f")


def test_a_trace_of_trvld_names_the_papers_cases():
    seen = set()
    for formula in random_formulas(3, 150, largest=16):
        trace = ncdp.prove(formula, rules="remove opposite, subset, child-removal, extraction\n", trace=True).trace
        for step in trace:
            assert (step.case is not None) == step.rule.startswith(("step 6", "step 7"))
            if step.case and step.before is not None:
                assert step.case == step.rule[5] + case_by_the_paper(step) and f"case {step.case}" in step.text
                seen.add(step.case)
    assert len(seen) >= 10


def test_the_docs_examples_of_the_printed_rules_go_wrong_in_prove(tmp_path):
    rows = re.findall(r"^\| (?:Step 2, )?`([\w-]+)` \| `(.*?)` \|", (ROOT / "docs/papers.md").read_text(), re.MULTILINE)
    faults = {rule: text.replace(r"\|", "|") for rule, text in rows if rule in ("subset", "child-removal", "6a", "7a")}
    assert len(faults) == 4
    for rule, text in faults.items():
        (tmp_path / f"{rule}.rules").write_text(f"use printed\nremove {', '.join(faults.keys() - {rule})}\n")
        result = ncdp.prove(text, rules=tmp_path / f"{rule}.rules", check_steps=True)
        assert (result.verdict, result.blame.rule) == ("error", rule)


def test_stepiens_second_example_shows_both_branches():
    trace = ncdp.prove("(p => p) => (((p => q) => p) => q)", "valuation:faithful", trace=True).trace
    ends = [(step.rule, step.assignment) for step in trace if step.rule in ("dilemma", "open", "closed")]
    assert ends == [("dilemma", {"p": True}), ("open", None), ("dilemma", {"p": False}), ("closed", None)]


def test_the_other_branches_change_no_answer_and_leave_no_dilemma_half_done():
    for formula in random_formulas(5, 60, largest=10):
        plain, traced = (ncdp.prove(formula, "valuation:faithful", trace=each) for each in (False, True))
        assert (plain.verdict, plain.countermodel, plain.stats) == (traced.verdict, traced.countermodel, traced.stats)
        if not any("given up" in step.text for step in traced.trace):
            cases = Counter(truth for step in traced.trace for truth in (step.assignment or {}).values())
            assert cases[True] == cases[False]


def test_the_lectures_tseitin_clauses_keep_each_model_once():
    formulas = random_formulas(7, 80, largest=4, atoms="pqr")
    translations = [(formula, ncdp.translate(formula, "tseitin", faithful=True)) for formula in formulas]
    small = [(formula, found) for formula, found in translations if len(found.helpers) <= 6]
    assert len(small) > 30
    for formula, found in small:
        for model in assignments(formula.atoms):
            rows = product((False, True), repeat=len(found.helpers))
            extensions = sum(value(found.formula, model | dict(zip(found.helpers, row, strict=True))) for row in rows)
            assert extensions == value(formula, model)
    assert ncdp.translate("(p | q | r) & (p | q | r)", "tseitin", faithful=True).helpers == tuple(
        f"Q{n}" for n in "12345"
    )
    assert ncdp.translate("Q1 & p", "tseitin", faithful=True).helpers == ("Q_1",)
    assert run("translate", "p & q", "--to", "cnf", "--faithful").returncode == 2


@needs_latex
@pytest.mark.parametrize(
    "arguments",
    [
        ["translate", "(p | 'a_$%&#') <=> r", "--to", "cnf", "--trace"],
        ["translate", "(p | 'a_$%&#') <=> r", "--to", "tseitin", "--trace", "--faithful"],
        ["translate", "(p | q) & r", "--to", "matrix", "--trace"],
        ["draw", "(P <=> 'a b_$%&#') & (R <=> S)", "--view", "obdd"],
        ["draw", "pigeon:2", "--view", "search", "--engine", "cdcl"],
        ["draw", "pigeon:2", "--view", "search", "--engine", "dpll"],
    ],
)
def test_the_latex_compiles(arguments, tmp_path):
    process = run(*arguments, "--output", "latex")
    assert (process.returncode, process.stderr) == (0, "")
    if "tikz" in process.stdout and subprocess.run(["kpsewhich", "tikz.sty"], capture_output=True).returncode:
        pytest.skip("TikZ is absent")
    (tmp_path / "it.tex").write_text(process.stdout)
    subprocess.run(["pdflatex", "-halt-on-error", "it.tex"], cwd=tmp_path, check=True, capture_output=True)


def test_a_diagram_in_latex_has_each_node_and_edge():
    picture = ncdp.draw("(P <=> Q) & (R <=> S)", "obdd", order="P,R,Q,S")
    text = picture.render("latex").decode()
    assert [text.count(word) for word in (r"\node", r"\draw[solid]", r"\draw[dashed]")] == [11, 9, 9]
    assert picture.render("pdf").startswith(b"%PDF")


def test_a_refused_relation_names_the_argument_that_must_be_known(tmp_path):
    (tmp_path / "mine.py").write_text(
        'from ncdp.rules.goals import *\n@definition("priority")\n'
        "def priorityo(b, v, footprint, weight, result):\n    return divideo(footprint, fresh(1)[0], result)\n"
    )
    process = run("prove", "pigeon:2", "--rules", tmp_path / "mine.py")
    assert "the argument 2 (n) of divideo must be known" in process.stderr + process.stdout


@pytest.mark.parametrize("name", ["trvld", "lecture", "least-width"])
@pytest.mark.sweep_but_first
def test_exported_rules_take_the_steps_of_the_bundled_ones(name, tmp_path):
    (tmp_path / "mine").write_text(run("rules", "export", "--rules", name).stdout)
    bundled, copy = (ncdp.prove("pigeon:3", rules=rules) for rules in (name, tmp_path / "mine"))
    assert (copy.verdict, copy.stats) == ("valid", bundled.stats)
    assert run("rules", "export", "--rules", name, "--to", "prolog").returncode == 2
