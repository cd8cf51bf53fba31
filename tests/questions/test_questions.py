import csv
import io
import random
from functools import reduce
from itertools import combinations, islice, product

import pytest

import ncdp
from ncdp.engines.obdd.package import Diagrams
from ncdp.questions import counting, models
from ncdp.questions.simplifying.rewriting import length
from ncdp_translations.clausal.definitional import tseitin
from ncdp_translations.formula import atom, conjunction, disjunction, implies, is_literal, xor
from ncdp_translations.gates import ATOM, Gates
from support import assignments, equivalent, is_valid, json_lines, random_formula, random_formulas, run, value


def projections(formula, over):
    rows = (row for row in assignments(formula.atoms) if value(formula, row))
    return sorted({tuple(row[name] for name in over) for row in rows})


def cases(seed, count):
    rng = random.Random(seed)
    for formula in random_formulas(seed, count, largest=16, atoms="pqrstu"):
        yield formula, rng.choice([formula.atoms, rng.sample(formula.atoms, len(formula.atoms) // 2)])


def test_models_and_count_agree_with_truth_tables():
    for formula, over in cases(1, 120):
        expected = projections(formula, over)
        assert [tuple(model.values()) for model in ncdp.models(formula, over=over)] == expected
        assert ncdp.count(formula, over=over) == len(expected)


def test_the_methods_for_large_formulas_agree_with_truth_tables(monkeypatch):
    monkeypatch.setattr(counting, "_FEW_CLAUSES", 5)
    for formula, over in cases(2, 200):
        expected = projections(formula, over)
        assert sorted(tuple(model.values()) for model in models._by_solver(formula, over)) == expected
        assert counting.Splitting(tseitin(formula), over).count(10**9) == len(expected), formula
        gates = Gates()
        root = gates.simplified(gates.literals(formula)[formula], {})
        order = [number for number in gates.below(root) if gates.gates[number].kind == ATOM]
        assert counting.by_diagram(Diagrams(gates, order, 10_000), root, over) == len(expected)


def chain(size):
    """No two neighbours are false. Its models are counted by Fibonacci's numbers."""
    return conjunction(atom(f"x{n}") | atom(f"x{n + 1}") for n in range(size - 1))


def test_counts_far_beyond_enumeration_and_declared_atoms():
    assert ncdp.count(chain(300)) == reduce(lambda pair, _: (pair[1], sum(pair)), range(300), (1, 2))[0]
    assert run("count", "p cnf 15000 1\n1 0\n").stdout.strip()[-6:] == str(pow(2, 14999, 10**6)).zfill(6)
    assert len(list(ncdp.models("p cnf 16 15\n" + "".join(f"{n} 0\n" for n in range(2, 17))))) == 2


def test_a_partial_list_says_so():
    found = []
    with pytest.raises(ncdp.NoAnswerError, match=r"time limit of 0\.3 s"):
        found += ncdp.models(chain(80), timeout=0.3)
    assert len({tuple(model.values()) for model in found}) == len(found) > 0
    assert len(list(islice(ncdp.models(chain(80)), 5))) == 5
    process = run("models", "a | b", "--limit", "2", "--json")
    assert ([list(line) for line in json_lines(process)], "partial" in process.stderr) == ([["model"]] * 2, True)
    assert run("models", "a & ~a").returncode == 1
    with pytest.raises(ncdp.InputError, match="no atom of the input"):
        ncdp.count("a", over="b")


def test_tables_agree_with_the_oracle():
    for formula in (*random_formulas(3, 40), chain(10)):
        table = ncdp.table(formula, subformulas=True)
        assert list(table) == [tuple(value(c, row) for c in table.columns) for row in assignments(formula.atoms)]
    with pytest.raises(ncdp.TooLargeError):
        ncdp.table(chain(25))


def test_names_stay_text_in_tables():
    table = ncdp.table(atom("=1+1") & atom("a|b,_"))
    assert next(csv.reader(io.StringIO(table.text("csv"))))[:2] == ["'=1+1", "a|b,_"]
    assert r"a\|b,\_" in table.text("markdown")
    assert r"a\textbar{}b,\_" in table.text("latex")
    assert json_lines(run("table", "~p", "--json"))[0] == {"assignment": {"p": False}, "value": True}


def test_simplify_is_equivalent_and_never_longer():
    for formula in random_formulas(4, 250, largest=20, atoms="pqrstu"):
        found = ncdp.simplify(formula).formula
        assert equivalent(found, formula)
        assert length(found) <= length(formula)
        assert sum(length(found)) <= sum(length(formula))


@pytest.mark.parametrize(
    ("text", "shortest"),
    [
        ("(p & q) | (p & ~q)", "p"),
        ("(p & ~q) | (~p & q)", "p <~> q"),
        ("a&c | a&d | b&c | b&d | e", "((a | b) & (c | d)) | e"),
        ("a&b | ~a&c | b&c", "(a & b) | (~a & c)"),
        ("~p | q", "~p | q"),
        ("p -> p", "true"),
    ],
)
def test_known_simplifications(text, shortest):
    found = ncdp.simplify(text)
    assert (str(found), found.minimal) == (shortest, True)


@pytest.mark.sweep
def test_what_is_called_minimal_has_no_shorter_equivalent():
    rows, fewest = list(assignments("pqr")), {}

    def column(formula):
        return tuple(value(formula, row) for row in rows)

    levels = [[], [literal for name in "pqr" for literal in (atom(name), ~atom(name))]]
    for size in range(2, 6):
        pairs = [pair for left in range(1, size) for pair in product(levels[left], levels[size - left])]
        levels.append(list({column(f): f for a, b in pairs for f in (a & b, a | b, a ^ b)}.values()))
    for size, level in enumerate(levels):
        fewest = {column(formula): size for formula in level} | fewest
    for formula in random_formulas(5, 150, largest=14, atoms="pqr"):
        found = ncdp.simplify(formula)
        assert not found.minimal or length(found.formula)[0] <= fewest.get(column(formula), 6)


def fewest_literals(formula):
    """Of a DNF, by trying all sets of prime implicants."""
    rows = [frozenset(row.items()) for row in assignments(formula.atoms)]
    true = {row for row in rows if value(formula, dict(row))}
    cubes = {frozenset(part) for row in true for size in range(len(row) + 1) for part in combinations(row, size)}
    implicants = [cube for cube in cubes if all(row in true for row in rows if cube <= row)]
    primes = [cube for cube in implicants if not any(other < cube for other in implicants)]
    sets = (chosen for size in range(len(primes) + 1) for chosen in combinations(primes, size))
    return min(sum(map(len, chosen)) for chosen in sets if all(any(c <= row for c in chosen) for row in true))


@pytest.mark.parametrize(("form", "outer", "inner"), [("dnf", "or", "and"), ("cnf", "and", "or")])
def test_normal_forms_have_the_fewest_literals(form, outer, inner):
    rng = random.Random(form)
    for _ in range(50):
        rows = [row for row in assignments("pqrs") if rng.random() < 0.6]
        formula = disjunction(conjunction(atom(n) if v else ~atom(n) for n, v in row.items()) for row in rows)
        found = ncdp.simplify(formula, form)
        terms = found.formula.args if found.formula.op == outer else [found.formula]
        assert all(is_literal(part) for term in terms for part in (term.args if term.op == inner else [term]))
        assert found.minimal and equivalent(found.formula, formula)
        assert length(found.formula)[0] == fewest_literals(formula if form == "dnf" else ~formula)


def test_simplify_at_its_limits():
    parity = reduce(xor, map(atom, (f"x{n}" for n in range(30))))
    assert ncdp.simplify(parity & (parity | atom("y"))).formula is parity
    with pytest.raises(ncdp.NoAnswerError, match="terms"):
        ncdp.simplify(parity, "dnf")
    found = ncdp.simplify(ncdp.family("pigeon", 16), timeout=0.3)
    assert (found.minimal, "time limit" in found.reason) == (False, True)


def test_a_core_suffices_and_needs_each_member():
    rng, sizes = random.Random(6), set()
    for _ in range(60):
        premises = [random_formula(rng, 3) for _ in range(rng.randint(2, 7))]
        goal = random_formula(rng, 2)
        found = ncdp.core(f"{', '.join(f'({p})' for p in premises)} |- {goal}", "table")
        assert (found.core is not None) == is_valid(implies(conjunction(premises), goal))
        if found.core is not None:
            kept = [premises[number - 1] for number in found.core]
            assert found.minimal and is_valid(implies(conjunction(kept), goal))
            assert not any(
                is_valid(implies(conjunction(rest), goal)) for rest in kept and combinations(kept, len(kept) - 1)
            )
            sizes.add(len(kept))
    assert sizes >= {0, 1, 2}


@pytest.mark.parametrize(
    ("text", "core"),
    [
        ("fof(a,axiom,p & r). fof(b,axiom,s). fof(c,axiom,p => q). fof(g,conjecture,q).", ("a", "c")),
        ("fof(only,axiom,p & q). fof(g,conjecture,q).", ("only",)),
        ("fof(g,conjecture,p => p).", ()),
        ("p cnf 2 3\n1 0\n2 0\n-1 0\n", (1, 3)),
        (
            "(declare-const p Bool)(push 1)(assert p)(pop 1)"
            "(assert (! p :named n))(assert true)(assert (not p))(check-sat)",
            ("n", 3),
        ),
        ("a & b |- a", (1,)),
        ("x & p & ~p", (2, 3)),
    ],
)
def test_a_core_is_named_as_its_file_names_it(text, core):
    assert ncdp.core(text).core == core
