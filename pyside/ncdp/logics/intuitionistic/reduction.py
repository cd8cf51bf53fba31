"""Intuitionistic validity by any classical engine, growing the tree of worlds only where countermodels need it."""

from ncdp.logics.intuitionistic.kripke import find_forcing_worlds, forces, minimize_model
from ncdp.logics.intuitionistic.translation import Classical, forced_below, root_world, two_worlds
from ncdp.logics.intuitionistic.worlds import Cut
from ncdp.logics.logic import Ask, Question, Truth
from ncdp_translations.formula import Formula, conjunction, subformulas

_APPROXIMATIONS: tuple[Cut, ...] = ("over", "under")
_ROUNDS_BEFORE_TWO_WORLDS = 4


def decide_by_translations(formula: Formula, ask: Ask) -> Truth:
    """A valid over-approximation proves the formula. Either approximation may give a countermodel."""
    root, rounds = root_world(formula), 0
    order = subformulas(conjunction([formula, *root.table.formulas]))[:-1]
    while True:
        if rounds == _ROUNDS_BEFORE_TWO_WORLDS:
            answer = ask(Question(forced_below(formula), "chain", 2))
            if answer.assignment is not None:
                model = two_worlds(formula, answer.assignment)
                return Truth(False, kripke=model if forces(model, formula) else minimize_model(model, formula))
            if not answer.valid:
                return answer
        for cut in _APPROXIMATIONS:
            translation = Classical(root, cut)
            answer = ask(Question(translation.formula, f"{cut}-approximation", len(translation.places)))
            rounds += 1
            if answer.valid:
                if cut == "over":
                    return answer
            elif answer.assignment is None:  # an external prover that shows no assignment
                if cut == "under" or not (growth := translation.cuts()):
                    return answer
                for world, key in growth:
                    world.grow(key)
            else:
                reading = translation.read(answer.assignment)
                forced = find_forcing_worlds(order, reading.model)
                if not forced[formula] & 1:
                    return Truth(False, kripke=minimize_model(reading.model, formula))
                unmet = [(w, key) for at, w, key in reading.cuts if forced[root.table.formulas[key]] >> at & 1]
                if not unmet:  # the engine's assignment is wrong, which the check of this model will show
                    return Truth(False, kripke=reading.model)
                for world, key in unmet:
                    world.grow(key)
