"""Oracles for the other logics, which use nothing of the product's but the shape of a formula."""

import io
from functools import cache, reduce
from itertools import product
from operator import and_, or_

from ncdp.proofs import checker
from ncdp.proofs.writer import Writer
from ncdp_translations.formula import subformulas

# ---- Matrices: the values from false to true, the designated ones, and functions on their places ----

_KLEENE = {"not": lambda a: 2 - a, "and": min, "or": max, "implies": lambda a, b: max(2 - a, b)}


def _with_iff(functions):
    return functions | {"iff": lambda a, b: functions["and"](functions["implies"](a, b), functions["implies"](b, a))}


def _belnap(function):
    """A value is two bits: whether it is told true, and whether it is told false."""
    told = [(0, 1), (0, 0), (1, 1), (1, 0)]
    return lambda *values: told.index(function(*(told[value] for value in values)))


_FDE = {
    "not": _belnap(lambda a: a[::-1]),
    "and": _belnap(lambda a, b: (a[0] & b[0], a[1] | b[1])),
    "or": _belnap(lambda a, b: (a[0] | b[0], a[1] & b[1])),
    "implies": _belnap(lambda a, b: (a[1] | b[0], a[0] & b[1])),
}
_LUKASIEWICZ = {"implies": lambda a, b: min(2, 2 - a + b), "⊗": lambda a, b: max(0, a + b - 2)}
_GODEL = {"not": lambda a: 2 * (a == 0), "implies": lambda a, b: 2 if a <= b else b}
_SOBOCINSKI = {"implies": lambda a, b: (max if a <= b else min)(2 - a, b)}
_TWO = {"not": lambda a: 1 - a, "and": min, "or": max, "implies": lambda a, b: max(1 - a, b), "xor": lambda a, b: a ^ b}
_TWO |= {"↑": lambda a, b: 1 - min(a, b), "↓": lambda a, b: 1 - max(a, b), "true": lambda: 1, "false": lambda: 0}
MATRICES = {
    "K3": ("0h1", "1", _with_iff(_KLEENE)),
    "LP": ("0h1", "h1", _with_iff(_KLEENE)),
    "FDE": ("0nb1", "b1", _with_iff(_FDE)),
    "L3": ("0h1", "1", _with_iff(_KLEENE | _LUKASIEWICZ)),
    "G3": ("0h1", "1", _with_iff(_KLEENE | _GODEL | {"true": lambda: 2, "false": lambda: 0})),
    "RM3": ("0h1", "h1", _with_iff(_KLEENE | _SOBOCINSKI)),
    "Boolean": ("01", "1", _with_iff(_TWO)),
}


def holds_in_matrix(matrix, formula, valuation):
    values, designated, functions = matrix

    def value(node):
        if node.name:
            return values.index(valuation[node.name])
        operands = list(map(value, node.args))
        return reduce(functions[node.op], operands) if node.op in ("and", "or") else functions[node.op](*operands)

    premises = int(formula.op[1:]) if formula.op.startswith("⊢") else 0
    flags = [values[value(each)] in designated for each in (formula.args if formula.op[0] == "⊢" else [formula])]
    return not all(flags[:premises]) or any(flags[premises:])


def is_valid_in_matrix(matrix, formula):
    rows = product(matrix[0], repeat=len(formula.atoms))
    return all(holds_in_matrix(matrix, formula, dict(zip(formula.atoms, row, strict=True))) for row in rows)


# ---- Frames: a relation is a set of pairs ----

CONDITIONS = {
    "reflexive": lambda worlds, sees: all((w, w) in sees for w in worlds),
    "serial": lambda worlds, sees: all(any((w, v) in sees for v in worlds) for w in worlds),
    "symmetric": lambda worlds, sees: all((v, w) in sees for w, v in sees),
    "transitive": lambda worlds, sees: all((w, u) in sees for w, v in sees for x, u in sees if x == v),
    "euclidean": lambda worlds, sees: all((v, u) in sees for w, v in sees for x, u in sees if x == w),
    "well-founded": lambda worlds, sees: all(w != v for w, v in sees),  # with transitive, on finitely many worlds
    "directed": lambda worlds, sees: any(all((w, top) in sees for w in worlds) for top in worlds),
    "linear": lambda worlds, sees: all((w, v) in sees or (v, w) in sees for w in worlds for v in worlds),
    "upward": lambda worlds, sees: all(w <= v for w, v in sees) and all((0, w) in sees for w in worlds),
}
FRAMES = {
    "K": "",
    "D": "serial",
    "T": "reflexive",
    "B": "reflexive symmetric",
    "K4": "transitive",
    "KD45": "serial transitive euclidean",
    "S4": "reflexive transitive",
    "S5": "reflexive euclidean",
    "GL": "transitive well-founded",
}
ORDERS = {
    "minimal": "upward reflexive transitive",
    "KC": "upward reflexive transitive directed",
    "LC": "upward reflexive transitive linear",
}


def _evaluate(formula, worlds, sees, holds, ones, is_order):
    """The formula's value at world 0. `sees` and `holds` give numbers, with a bit for each of many models."""

    def box(values):
        return [reduce(and_, ((ones ^ sees(w, v)) | values[v] for v in worlds)) for w in worlds]

    def arrow(these, those):
        values = [(ones ^ a) | b for a, b in zip(these, those, strict=True)]
        return box(values) if is_order else values

    def letter(name):
        values = [holds(name, w) for w in worlds]
        return box(values) if is_order else values

    false, value = letter("⊥") if is_order == "minimal" else [0 for _ in worlds], {}
    for node in subformulas(formula):
        parts = [value[each] for each in node.args]
        match node.op:
            case "atom":
                value[node] = letter(node.name)
            case "false" | "true":
                value[node] = false if node.op == "false" else [ones for _ in worlds]
            case "and" | "or":
                value[node] = [reduce(and_ if node.op == "and" else or_, row) for row in zip(*parts, strict=True)]
            case "not" | "implies":
                value[node] = arrow(parts[0], parts[1] if parts[1:] else false)
            case "iff" | "xor":
                both = list(map(and_, arrow(*parts), arrow(*parts[::-1])))
                value[node] = both if node.op == "iff" else arrow(both, false)
            case "□":
                value[node] = box(parts[0])
            case "◇":
                value[node] = arrow(box(arrow(parts[0], false)), false)
    return value[formula][0]


@cache
def _all_models(conditions, count, atoms):
    """All frames of this size, each with all valuations: the bits of each step, and of each atom at each world."""
    worlds, tests = range(count), [CONDITIONS[name] for name in conditions.split()]
    pairs = [(w, v) for w in worlds for v in worlds if w <= v or "upward" not in conditions]
    relations = (
        {pair for pair, is_in in zip(pairs, row, strict=True) if is_in} for row in product((0, 1), repeat=len(pairs))
    )
    frames = [sees for sees in relations if all(test(worlds, sees) for test in tests)]
    rows = 2 ** (count * atoms)
    steps = {pair: int("".join("01"[pair in sees] * rows for sees in frames), 2) for pair in pairs}
    letters = [int(("1" * 2**n + "0" * 2**n) * (rows // 2 ** (n + 1)) * len(frames), 2) for n in range(count * atoms)]
    return steps, letters, (1 << rows * len(frames)) - 1


def holds_on_small_frames(conditions, formula, is_order=False):
    """Whether no model with up to three worlds refutes it; or four if they are ordered, or two if it has many atoms."""
    names = [*formula.atoms, *(["⊥"] if is_order == "minimal" else [])]
    most = min(4 if is_order else 3, (16 if is_order else 9) // max(len(names), 1))
    for count in range(1, max(most, 1) + 1):
        steps, letters, ones = _all_models(conditions, count, len(names))

        def holds(name, world, letters=letters, count=count):
            return letters[names.index(name) * count + world]

        if (
            _evaluate(formula, range(count), lambda w, v, steps=steps: steps.get((w, v), 0), holds, ones, is_order)
            != ones
        ):
            return False
    return True


def is_countermodel(conditions, formula, model, is_order=False):
    """Whether these worlds, as JSON, are on such a frame and refute the formula."""
    if is_order:
        real = [world.get("same_as", number) for number, world in enumerate(model)]
        sees = {(w, w) for w in real} | {(real[world["parent"]], real[n]) for n, world in enumerate(model) if n}
        for _ in model:
            sees |= {(w, u) for w, v in sees for x, u in sees if x == v}
        assert all({*model[w]["true"]} <= {*model[v]["true"]} for w, v in sees)
    else:
        real, sees = range(len(model)), {(w, v) for w, world in enumerate(model) for v in world["sees"]}
    is_frame = all(CONDITIONS[name]({*real}, sees) for name in conditions.split() if name != "upward")
    worlds = range(len(model))
    true = _evaluate(
        formula, worlds, lambda *pair: int(pair in sees), lambda n, w: int(n in model[w]["true"]), 1, is_order
    )
    return is_frame and not true


def write_proof(logic, formula):
    """The lines of the product's proof of a theorem."""
    stream = io.StringIO()
    assert logic.write_proof(formula, Writer(stream, "valid", "test", str(logic), is_long=bool(logic.values)))
    return stream.getvalue().encode().splitlines()


def is_certified(logic, formula):
    return checker.check(write_proof(logic, formula), formula, logic.start_checking()).verdict == "valid"
