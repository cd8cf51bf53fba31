"""Explaining a verdict in a matrix: by the values of the subformulas, or by cases on the values of the atoms."""

from collections.abc import Iterator, Mapping
from itertools import islice, product

from ncdp.basics.errors import Cause, NoAnswerError
from ncdp.logics.logic import Explained
from ncdp.logics.matrices.matrix import Matrix, Sign
from ncdp.views.prose import MAX_ROWS, Line, Prose, Words, keep_outermost
from ncdp_translations.formula import Formula, atom, subformulas
from ncdp_translations.language import is_sequent, make_sequent, nest_in_pairs, sides_of
from ncdp_translations.semantics import Valuation


def _name_values(matrix: Matrix, sign: Sign, joint: str) -> str:
    return f" {joint} ".join(matrix.values[value] for value in sorted(sign))


def _say_designated(matrix: Matrix) -> str:
    opening = "The designated values are" if len(matrix.designated) > 1 else "The designated value is"
    return f"{opening} {_name_values(matrix, matrix.designated, 'and')}."


def explain_values(matrix: Matrix, formula: Formula, valuation: Valuation, valid_in_words: str) -> Prose:
    value = matrix.evaluate(formula, valuation)
    if value[formula] in matrix.designated:
        verdict = "is satisfiable: this valuation designates it"
    elif is_sequent(formula):
        verdict = f"is not {valid_in_words}: this valuation designates each premise, and no conclusion"
    else:
        verdict = f"is not {valid_in_words}: this valuation does not designate it"
    order = [node for node in subformulas(formula) if not is_sequent(node)]
    shown, remark = keep_outermost([node for node in order if not node.name], MAX_ROWS)
    rows = [
        Line([node, f" = {matrix.values[value[node]]}"], 0, reason="designated" * (value[node] in matrix.designated))
        for node in (*map(atom, formula.atoms[:MAX_ROWS]), *shown)
    ]
    return [Line([formula, f" {verdict}. {_say_designated(matrix)}"]), *rows, *remark]


def explain_cases(matrix: Matrix, formula: Formula, is_negated: bool, valid_in_words: str) -> Explained:
    """Fix one atom after another, until the values that are still possible settle the formula."""
    rows = list(islice(_list_cases(matrix, make_sequent([formula], []) if is_negated else formula), MAX_ROWS + 1))
    if len(rows) > MAX_ROWS:
        raise NoAnswerError(
            Cause.TOO_LARGE, f"that takes more than {MAX_ROWS} cases; --proof writes them for a checker"
        )
    verdict = "is unsatisfiable" if is_negated else f"is {valid_in_words}"
    return Explained([Line([formula, f" {verdict}, as these cases show. {_say_designated(matrix)}"]), *rows])


def _list_cases(matrix: Matrix, goal: Formula) -> Iterator[Line]:
    waiting: list[Mapping[str, int]] = [{}]
    while waiting:
        fixed = waiting.pop()
        case: Words = [word for name, v in fixed.items() for word in (", ", atom(name), f" = {matrix.values[v]}")][1:]
        if reason := _settle(matrix, goal, fixed):
            yield Line([*(case or ["Always"]), ":  ", *reason], 0)
        else:
            name = next(name for name in goal.atoms if name not in fixed)
            waiting += [{**fixed, name: value} for value in reversed(range(len(matrix.values)))]


def _settle(matrix: Matrix, goal: Formula, fixed: Mapping[str, int]) -> Words | None:
    """Why the goal holds whatever the other atoms are, if the tables show that at once."""
    left, right = sides_of(goal)
    if len(left) == 1 and is_sequent(left[0]):  # a sequent that never holds
        parts = [_settle(matrix, make_sequent([], [each]), fixed) for each in sides_of(left[0])[0]]
        parts += [_settle(matrix, make_sequent([each], []), fixed) for each in sides_of(left[0])[1]]
        return None if None in parts else [word for part in parts for word in ("; ", *(part or ()))][1:]
    for side, settling in ((right, matrix.designated), (left, matrix.undesignated)):
        for formula in side:
            if (possible := _find_possible_values(matrix, formula, fixed)) <= settling:
                outcome = "designated" if side is right else "not designated"
                return [formula, f" is {_name_values(matrix, possible, 'or')}, and so {outcome}"]
    return None


def _find_possible_values(matrix: Matrix, formula: Formula, fixed: Mapping[str, int]) -> Sign:
    possible: dict[Formula, Sign] = {}
    for node in subformulas(nest_in_pairs(formula)):
        if node.name:
            possible[node] = frozenset([fixed[node.name]]) if node.name in fixed else matrix.everything
        else:
            rows = product(*(possible[operand] for operand in node.args))
            possible[node] = frozenset(matrix.apply(node.op, row) for row in rows)
    return possible[node]
