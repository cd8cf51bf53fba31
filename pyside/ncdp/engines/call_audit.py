"""Checking each watched call of dp/1 and reduce/4 against the oracle."""

import re

from ncdp.engines.calls import Call, Reduction, renamed
from ncdp.oracle import Blame, Oracle
from ncdp_translations.formula import Formula, atom, constant, junction, substitute
from ncdp_translations.semantics import Model, evaluate

_TOKEN = re.compile(r"\w+|\S")


def term_formula(text: str, names: dict[str, str]) -> Formula | None:
    """What a matrix means, or None if the term is none. A list's tail counts as one more element."""
    stack: list[list[Formula]] = [[]]
    negations = 0
    for token in _TOKEN.findall(text):
        if token == "-":
            negations += 1
        elif token in names:
            stack[-1].append(~atom(names[token]) if negations % 2 else atom(names[token]))
            negations = 0
        elif negations or token not in ("[", "]", ",", "|"):
            return None
        elif token == "[":
            stack.append([])
        elif token == "]":
            parts = stack.pop()
            stack[-1].append(junction("or" if len(stack) % 2 else "and", parts))
    return stack[0][0]


def first_unsound(calls: list[Call], names: dict[str, str]) -> Blame | None:
    """A call is checked after all that it led to, so the first wrong one had only right results to work from."""
    oracle = Oracle(list(names.values()))
    stack: list[tuple[Call, bool]] = [(call, False) for call in calls[:1]]
    while stack:
        call, is_finished = stack.pop()
        if is_finished:
            blame = _check_call(call, names, oracle)
        else:
            blame = next(filter(None, (_check_reduction(r, names, oracle) for r in call.reductions)), None)
            stack += [(call, True), *((child, False) for child in reversed(call.children))]
        if blame:
            return blame
    return None


def _check_reduction(reduction: Reduction, names: dict[str, str], oracle: Oracle) -> Blame | None:
    before, literal, after = (term_formula(t, names) for t in (reduction.before, reduction.literal, reduction.after))
    if before is None or literal is None or after is None or len(literal.atoms) != 1:
        return None
    values = {literal.atoms[0]: literal.op == "atom"}
    fixed = {atom(name): constant(value) for name, value in values.items()}
    model = oracle.separating(substitute(before, fixed), substitute(after, fixed))
    if model is None:
        return None
    model = values | model
    change = "true before and false after" if evaluate(before, model) else "false before and true after"
    reason = renamed(f"{reduction.literal} is made true, and under the assignment the matrix is {change}", names)
    return Blame("reduce", renamed(reduction.before, names), renamed(reduction.after, names), model, reason)


def _check_call(call: Call, names: dict[str, str], oracle: Oracle) -> Blame | None:
    matrix = term_formula(call.matrix, names)
    if matrix is None or call.succeeded is None:
        return None
    model: Model | None = oracle.falsifying(matrix)
    if call.succeeded == (model is None):
        return None
    after = " and ".join(child.matrix for child in call.children) or ("success" if call.succeeded else "failure")
    if call.succeeded:
        reason = "dp/1 succeeds on a matrix that the assignment falsifies"
    else:
        reason = "dp/1 fails on a valid matrix"
    return Blame(call.rule, renamed(call.matrix, names), renamed(after, names), model, reason)
