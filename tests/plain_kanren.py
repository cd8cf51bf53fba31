"""The meaning of a goal on known inputs: stock kanren runs each definition, and neither compiler nor scheduler helps.

Only the constraints on names and numbers, which `eq` and `conde` cannot state, are decided here.
"""

from fractions import Fraction
from functools import cache, partial

import kanren
from unification import assoc, reify, unify, var
from unification.core import isground

from ncdp.rules import goals
from ncdp.rules.meaning.running import as_kanrens
from ncdp.rules.meaning.tree import DEFINED, RUNNER, Call
from ncdp.rules.trvld.loading import TRVLD
from support import unordered

CONSTANTS = {id(goals.TRUE): ("true",), id(goals.FALSE): ("false",), id(goals.EMPTY): ()}
WAITING = var()


def order(literal):
    return (literal, 0) if type(literal) is str else (literal[1], 1)


TESTS = {
    "differo": lambda a, b: unordered(a) != unordered(b),
    "nameo": lambda a: type(a) is str,
    "simpleo": lambda a: type(a) is not tuple or len(a) < 2 or a[0] not in ("and", "or"),
    "precedeso": lambda a, b: order(a) < order(b),
    "lesso": lambda m, n: m < n,
}
ARITHMETIC = {"addo": (lambda m, n: m + n, lambda total, n: total - n), "multiplyo": (lambda m, n: m * n, Fraction)}


def plain(term):
    """The vocabulary's constants are nodes, and stand for these terms."""
    return tuple(map(plain, term)) if type(term) is tuple else CONSTANTS.get(id(term), term)


class Plain(dict):
    """A state on which the constants unify as their terms."""

    def copy(self):
        return Plain(self)


def unify_plainly(left, right, state):
    extended = unify(plain(left), plain(right), dict(state))
    return extended is not False and Plain(extended)


unify.add((object, object, Plain), unify_plainly)


def answers(output, goal, definitions=TRVLD.definitions):
    def start(state):
        yield Plain({RUNNER: partial(run_one, definitions)})

    def end(state):
        assert not state.get(WAITING)
        yield state

    return set(kanren.run(0, output, start, goal, partial(resumed, definitions, ()), end))


def run_one(definitions, tree, state):
    if isinstance(tree, Call):
        return resumed(definitions, (tree,), state)
    return as_kanrens(tree)(state)


def resumed(definitions, new, state):
    """A call waits until its inputs are known."""
    calls = (*state.get(WAITING, ()), *new)
    for index, call in enumerate(calls):
        if goal := ready(definitions, call.declaration, plain(reify(call.arguments, state))):
            rest = assoc(state, WAITING, calls[:index] + calls[index + 1 :])
            return kanren.lall(goal, partial(resumed, definitions, ()))(rest)
    return iter([assoc(state, WAITING, calls)])


def ready(definitions, declaration, arguments):
    if declaration is DEFINED:
        return definitions.relations[arguments[0]](*arguments[1:])
    known = [isground(argument, {}) for argument in arguments]
    if declaration.name in TESTS:
        return all(known) and kanren.eq(TESTS[declaration.name](*arguments), True)
    if declaration.name in ARITHMETIC:
        (forwards, backwards), (m, n, result) = ARITHMETIC[declaration.name], arguments
        if known[0] and known[1]:
            return kanren.eq(result, forwards(m, n))
        return known[1] and known[2] and kanren.eq(m, backwards(result, n))
    if not declaration.inputs:
        return declaration.body(*arguments)
    inputs, outputs = arguments[: declaration.inputs], arguments[declaration.inputs :]
    return all(known[: declaration.inputs]) and one_of(outputs, tabled(definitions, declaration, inputs, len(outputs)))


def one_of(outputs, found):
    return kanren.conde(*([kanren.eq(outputs, each)] for each in found))


@cache
def tabled(definitions, declaration, inputs, count):
    outputs = tuple(var() for _ in range(count))
    return tuple(answers(outputs, declaration.body(*inputs, *outputs), definitions))
