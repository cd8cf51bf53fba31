"""Provers as someone else might write them, for four logics. A formula is an atom's name, or a tuple `(op, ...)`.

They know only `not`, `and` and `implies`, and for K the box. As a program, this takes a logic and reads lines.
"""

import ast
import sys
from itertools import product

BOX = "□"


def atoms_in(formula):
    return {formula} if isinstance(formula, str) else {name for part in formula[1:] for name in atoms_in(part)}


def value_of(formula, values):
    """Łukasiewicz's values, of which 0 is false and 2 is true."""
    if isinstance(formula, str):
        return values[formula]
    op, *parts = formula
    first = value_of(parts[0], values)
    if op == "not":
        return 2 - first
    last = value_of(parts[1], values)
    if op == "and":
        return min(first, last)
    return min(2, 2 - first + last)


def by_table(premises, conclusion, values):
    names = sorted(atoms_in(("all", *premises, conclusion)))
    for row in product(values, repeat=len(names)):
        model = dict(zip(names, row, strict=True))
        if all(value_of(each, model) == 2 for each in premises) and value_of(conclusion, model) != 2:
            return False
    return True


def in_classical(premises, conclusion):
    return by_table(premises, conclusion, (0, 2))


def in_L3(premises, conclusion):
    return by_table(premises, conclusion, (0, 1, 2))


def without_not(formula):
    if isinstance(formula, str):
        return formula
    op, *parts = formula
    return ("implies", without_not(parts[0]), "#") if op == "not" else (op, *map(without_not, parts))


def by_g4ip(left, goal):
    if goal in left or "#" in left:
        return True
    if goal[0] == "and":
        return by_g4ip(left, goal[1]) and by_g4ip(left, goal[2])
    if goal[0] == "implies":
        return by_g4ip([*left, goal[1]], goal[2])
    others = [(each, left[:place] + left[place + 1 :]) for place, each in enumerate(left) if not isinstance(each, str)]
    for (op, first, second), rest in others:
        if op == "and":
            return by_g4ip([*rest, first, second], goal)
        if first in rest:
            return by_g4ip([*rest, second], goal)
        if first[0] == "and":
            return by_g4ip([*rest, ("implies", first[1], ("implies", first[2], second))], goal)
    for (_, first, second), rest in others:
        if first[0] == "implies" and by_g4ip([*rest, ("implies", first[2], second)], first):
            return by_g4ip([*rest, second], goal)
    return False


def in_intuitionistic(premises, conclusion):
    return by_g4ip(list(map(without_not, premises)), without_not(conclusion))


def by_g3k(left, right):
    if set(left) & set(right):
        return True
    for place, each in enumerate(left):
        rest = left[:place] + left[place + 1 :]
        if each[0] == "not":
            return by_g3k(rest, [*right, each[1]])
        if each[0] == "and":
            return by_g3k([*rest, each[1], each[2]], right)
        if each[0] == "implies":
            return by_g3k(rest, [*right, each[1]]) and by_g3k([*rest, each[2]], right)
    for place, each in enumerate(right):
        rest = right[:place] + right[place + 1 :]
        if each[0] == "not":
            return by_g3k([*left, each[1]], rest)
        if each[0] == "and":
            return by_g3k(left, [*rest, each[1]]) and by_g3k(left, [*rest, each[2]])
        if each[0] == "implies":
            return by_g3k([*left, each[1]], [*rest, each[2]])
    boxed = [each[1] for each in left if each[0] == BOX]
    return any(by_g3k(boxed, [each[1]]) for each in right if each[0] == BOX)


def in_K(premises, conclusion):
    return by_g3k(list(premises), [conclusion])


def require_known(formula):
    if not isinstance(formula, str):
        assert (formula[0], len(formula)) in (("not", 2), ("and", 3), ("implies", 3), (BOX, 2)), formula
        for part in formula[1:]:
            require_known(part)
    return formula


def decide(logic, premises, conclusion):
    return globals()[f"in_{logic}"](list(map(require_known, premises)), require_known(conclusion))


def as_tuple(formula):
    return formula.name or (formula.op, *map(as_tuple, formula.args))


if __name__ == "__main__":
    for line in sys.argv[2:] or sys.stdin:
        print("valid" if decide(sys.argv[1], *ast.literal_eval(line)) else "not valid")
