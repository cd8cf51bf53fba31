"""Logics that ncdp does not bundle. Each is one class, which shows that the interface of a logic suffices."""

from functools import reduce

from ncdp.logics.intuitionistic import IntuitionisticLogic
from ncdp.logics.logic import Logic, Question, Truth
from ncdp_translations.formula import (
    FALSE,
    TRUE,
    UnknownConnectiveError,
    atom,
    conjunction,
    disjunction,
    implies,
    subformulas,
)
from ncdp_translations.semantics import World
from ncdp_translations.spelling import CONSEQUENCE, Connective

INTUITIONISTIC = IntuitionisticLogic()


class KC(Logic):
    """An intermediate logic: it assumes `~p | ~~p` for each atom. Its frames have one kind of last world."""

    name = "KC"
    has_worlds = True

    def refutes(self, model, formula):
        parents = {world.parent for world in model}
        last = {world.true for number, world in enumerate(model) if number not in parents}
        return len(last) == 1 and INTUITIONISTIC.refutes(model, formula)

    def reduce(self, formula, ask):
        assumed = conjunction(~atom(name) | ~~atom(name) for name in formula.atoms)
        return INTUITIONISTIC.reduce(implies(assumed, formula), ask)


class Lukasiewicz3(Logic):
    """A matrix, with a sign of its own and a consequence that is no implication."""

    name = "L3"
    connectives = (Connective("⊗", 2, (r"\otimes",)), Connective("½", 0, ("half",)), CONSEQUENCE)
    values = ("0", "h", "1")
    tables = {  # noqa: RUF012
        "true": lambda: 2,
        "false": lambda: 0,
        "½": lambda: 1,
        "not": lambda a: 2 - a,
        "and": min,
        "or": max,
        "implies": lambda a, b: min(2, 2 - a + b),
        "iff": lambda a, b: 2 - abs(a - b),
        "xor": lambda a, b: abs(a - b),
        "⊗": lambda a, b: max(0, a + b - 2),
        "⊢": lambda a, b: 2 * (a < 2 or b == 2),
    }

    def refutes(self, model, formula):
        return formula.fold({**self.tables, "atom": lambda name: self.values.index(model[name])}) != 2

    def reduce(self, formula, ask):
        """A subformula gets one classical formula for each value."""

        def join(table, left, right):
            pairs = [(table(a, b), left[a] & right[b]) for a in range(3) for b in range(3)]
            return [disjunction(both for result, both in pairs if result == value) for value in range(3)]

        def translate(node, operands):
            if node.name:
                low, high = atom(f"{node.name}_low"), atom(f"{node.name}_high")
                return [low, ~low & ~high, ~low & high]
            table = self.tables[node.op]
            if len(operands) == 1:
                return [disjunction(operands[0][a] for a in range(3) if table(a) == value) for value in range(3)]
            if not operands:
                return [TRUE if table() == value else FALSE for value in range(3)]
            return reduce(lambda left, right: join(table, left, right), operands)

        truth = ask(Question(formula.fold(translate)[2]))
        if truth.assignment is None:
            return truth
        is_set = truth.assignment.get
        model = {p: "0" if is_set(f"{p}_low") else "1" if is_set(f"{p}_high") else "h" for p in formula.atoms}
        return Truth(False, model)


class K(Logic):
    """A modal logic. A world sees its children, and the engine chooses each world."""

    name = "K"
    has_worlds = True
    connectives = (Connective("□", 1, ("[]", r"\Box")),)

    def refutes(self, model, formula):
        def holds(node, at):
            if node.op == "□":
                return all(holds(node.args[0], n) for n, world in enumerate(model) if world.parent == at)
            parts = [holds(operand, at) for operand in node.args]
            match node.op:
                case "atom":
                    return node.name in model[at].true
                case "and" | "true":
                    return all(parts)
                case "or" | "false":
                    return any(parts)
                case "not":
                    return not parts[0]
                case "implies":
                    return parts[0] <= parts[1]
                case "iff" | "xor":
                    return (parts[0] == parts[1]) == (node.op == "iff")
            raise UnknownConnectiveError(node.op)

        return not holds(formula, 0)

    def reduce(self, formula, ask):
        boxes = {node: atom(f"box {n}") for n, node in enumerate(subformulas(formula)) if node.op == "□"}
        outside, lemmas = formula.substitute(boxes), []
        boxes = {box: name for box, name in boxes.items() if name.name in outside.atoms}
        while (values := ask(Question(implies(conjunction(lemmas), outside))).assignment) is not None:
            true = [box for box, name in boxes.items() if values.get(name.name)]
            worlds = [World(None, tuple(name for name in formula.atoms if values.get(name)))]
            for box in (box for box in boxes if box not in true):
                later = self.reduce(implies(conjunction(each.args[0] for each in true), box.args[0]), ask)
                if later.valid:
                    lemmas.append(implies(conjunction(map(boxes.get, true)), boxes[box]))
                    break
                start = len(worlds)
                worlds += [World(0 if w.parent is None else start + w.parent, w.true) for w in later.kripke]
            else:
                return Truth(False, kripke=tuple(worlds))
        return Truth(True)


class Careless(Lukasiewicz3):
    """Its reduction gives a countermodel that is none."""

    name = "careless"

    def reduce(self, formula, ask):
        return Truth(False, dict.fromkeys(formula.atoms, "1"))
