"""On every small formula, each relation finds backwards exactly what it gives forwards."""

from collections import defaultdict
from functools import cache

import pytest
from kanren import run, var

import ncdp
from ncdp.relations import (
    FALSE,
    TRUE,
    conde,
    delta0o,
    delta1o,
    derivationo,
    eq,
    falseo,
    formula,
    formulao,
    invalido,
    lall,
    rules,
    stepo,
    term,
    trueo,
    valido,
    withino,
)
from ncdp.rules.goals import OR, joino
from support import equivalent, is_valid

x, y, rule = var(), var(), var()
BUNDLED = rules()
SIZES = [2, pytest.param(3, marks=pytest.mark.sweep)]


@cache
def small(size, atoms=("p", "q")):
    return run(0, x, formulao(x, atoms, size))


def literals(found):
    return sum(map(literals, found[1:])) if found[0] in ("and", "or") else found not in (TRUE, FALSE)


def test_formulao_gives_each_normal_form_once_and_the_smallest_first():
    found = small(3)
    assert len(set(found)) == len(found) == 2 + 4 + 2 * 12 + 2 * (24 + 2 * 4 * 12)
    assert all(term(formula(each)) == each and run(0, 1, formulao(each, "pq", 3)) for each in found)
    assert list(map(literals, found)) == sorted(map(literals, found))
    assert not any(run(0, 1, formulao(odd, "pq", 2)) for odd in ("r", ("or", "p", "p"), ("or", "p", TRUE), found[-1]))


@pytest.mark.parametrize("size", [3, pytest.param(4, marks=pytest.mark.sweep)])
def test_steps_and_verdicts(size):
    for given in small(size):
        as_formula = formula(given)
        steps = {(name, formula(after)) for name, after in run(0, (rule, x), stepo(given, rule, x))}
        assert steps == {(step.rule, step.formula) for step in ncdp.successors(as_formula)}
        assert (len(run(0, 1, valido(given))), len(run(0, 1, invalido(given)))) == (
            (1, 0) if is_valid(as_formula) else (0, 1)
        )
        for derivation in run(1, x, derivationo(given, x)) if is_valid(as_formula) else ():
            formulas = [given, *(after for _, after in derivation)]
            assert formulas[-1] == TRUE
            assert all(run(1, 1, stepo(a, *step)) for a, step in zip(formulas, derivation, strict=False))
    assert not run(1, 1, derivationo(term("p | ~p"), (("once", TRUE),)))


RELATIONS = {
    "trueo": lambda a, b: trueo(a, "p", b),
    "falseo": lambda a, b: falseo(a, "p", b),
    "delta0o": delta0o,
    "delta1o": delta1o,
    "joino": lambda a, b: joino(OR, (a, "q"), b),
    "stepo": lambda a, b: stepo(a, "extraction", b),
    **{name: each for name, each in BUNDLED.items() if each.step in (1, 2, 4)},
    **{name: lambda a, b, each=each: each(a, "p", b) for name, each in BUNDLED.items() if each.takes_variable},
}


@pytest.mark.parametrize("size", SIZES)
@pytest.mark.parametrize("name", RELATIONS)
@pytest.mark.sweep_but_first
def test_backwards_finds_exactly_the_inputs(name, size):
    relation, inputs = RELATIONS[name], defaultdict(set)
    for given in small(size):
        for output in run(0, y, relation(given, y)):
            inputs[output].add(given)
    assert inputs or size == 2
    for output in [*inputs][:: 1 if size == 2 else max(len(inputs) // 2, 1)]:
        found = run(0, x, withino(size, eq(y, ("p", "q")), relation(x, output)))
        assert len(set(found)) == len(found)
        assert list(map(literals, found)) == sorted(map(literals, found))
        assert {each for each in found if set(formula(each).atoms) <= {"p", "q"}} == inputs[output], output
        assert all(output in run(0, y, relation(each, y)) for each in found)


def test_a_known_output_chooses_the_clauses():
    """No enumeration gets to 13 literals."""
    target = term("(a & (b | c) & d) | (e & ~f) | (g & (h | (i & j)) & k) | l")
    found = run(3, x, trueo(x, "p", target))
    assert list(map(literals, found)) == [12, 13, 13]
    assert all(equivalent(formula(each).substitute({"p": True}), formula(target)) for each in found)


def test_holes_are_filled_smallest_first_and_no_branch_starves():
    fillings = run(6, x, valido(("or", ("and", "p", "q"), x)))
    assert list(map(literals, fillings)) == [0, 2, 2, 2, 2, 2]
    assert run(1, x, conde([valido(("and", "p", x))], [eq(x, "q")])) == ("q",)
    pairs = run(12, (x, y), lall(valido(("or", x, y)), invalido(x), invalido(y)))
    assert [literals(a) + literals(b) for a, b in pairs] == sorted(literals(a) + literals(b) for a, b in pairs)


def test_kanren_finds_where_the_printed_subset_test_is_unsound():
    (found,) = run(1, x, rules("printed")["subset"](x, TRUE), invalido(x))
    assert (literals(found), is_valid(formula(found))) == (2, False)
    assert not run(0, x, withino(3, BUNDLED["subset"](x, TRUE), invalido(x)))


@pytest.mark.parametrize("odd", [("xor", "p", "q"), ("not", ("not", "p")), 1])
def test_what_is_no_term_is_named(odd):
    with pytest.raises(ncdp.InputError, match="is no term"):
        run(1, 1, valido(("or", "p", odd)))
