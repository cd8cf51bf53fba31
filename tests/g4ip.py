"""Dyckhoff's contraction-free sequent calculus: an oracle for intuitionistic validity that uses no Kripke models."""

from functools import cache, reduce

FALSE, TRUE = ("false",), ("implies", ("false",), ("false",))


def term(formula):
    args = [term(operand) for operand in formula.args]
    if formula.op in ("iff", "xor"):
        both = ("and", ("implies", *args), ("implies", *args[::-1]))
        return both if formula.op == "iff" else ("implies", both, FALSE)
    if formula.op == "not":
        return ("implies", args[0], FALSE)
    if not args:
        return {"true": TRUE, "false": FALSE, "atom": ("atom", formula.name)}[formula.op]
    return reduce(lambda left, right: (formula.op, left, right), args)


def is_theorem(formula):
    return derivable(frozenset(), term(formula))


@cache
def derivable(context, goal):
    if FALSE in context or goal in context:
        return True
    for assumption in context:
        rest = context - {assumption}
        match assumption:
            case ("and", a, b):
                return derivable(rest | {a, b}, goal)
            case ("or", a, b):
                return derivable(rest | {a}, goal) and derivable(rest | {b}, goal)
            case ("implies", ("atom", _) as a, b) if a in context:
                return derivable(rest | {b}, goal)
            case ("implies", ("and", a, b), c):
                return derivable(rest | {("implies", a, ("implies", b, c))}, goal)
            case ("implies", ("or", a, b), c):
                return derivable(rest | {("implies", a, c), ("implies", b, c)}, goal)
    match goal:
        case ("and", a, b):
            return derivable(context, a) and derivable(context, b)
        case ("implies", a, b):
            return derivable(context | {a}, b)
        case ("or", a, b) if derivable(context, a) or derivable(context, b):
            return True
    for assumption in context:
        match assumption:
            case ("implies", ("implies", a, b), c):
                rest = context - {assumption}
                if derivable(rest | {a, ("implies", b, c)}, b):
                    return derivable(rest | {c}, goal)
    return False


def is_forced(model, world, part):
    """The definition of forcing, word for word."""

    def sees(other):
        return other is not None and (other == world or sees(model[other].parent))

    match part:
        case ("atom", name):
            return name in model[world].true
        case ("and", a, b):
            return is_forced(model, world, a) and is_forced(model, world, b)
        case ("or", a, b):
            return is_forced(model, world, a) or is_forced(model, world, b)
        case ("implies", a, b):
            later = filter(sees, range(len(model)))
            return all(is_forced(model, other, b) for other in later if is_forced(model, other, a))
    return False
