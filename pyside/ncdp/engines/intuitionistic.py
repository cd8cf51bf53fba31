"""Intuitionistic validity by any classical engine, growing the tree of worlds only where countermodels need it."""

from collections import Counter
from dataclasses import replace

from ncdp.engines.interface import Decide, Trace
from ncdp.messages import Answer, Task
from ncdp.steps import shown
from ncdp_translations.formula import Formula, conjunction, subformulas
from ncdp_translations.intuitionistic.classical import Classical, forced_below, root_world, two_worlds
from ncdp_translations.intuitionistic.kripke import Kripke, forces, forcing, minimized
from ncdp_translations.intuitionistic.worlds import Cut

_APPROXIMATIONS: tuple[Cut, ...] = ("over", "under")
_ROUNDS_BEFORE_TWO_WORLDS = 4


def decide_intuitionistically(decide: Decide, task: Task, trace: Trace) -> Answer:
    """A valid over-approximation proves the formula. Either approximation may give a countermodel."""
    root, stats = root_world(task.formula), Counter[str]()
    order = subformulas(conjunction([task.formula, *root.table.formulas]))[:-1]
    unsound: dict[str, None] = {}
    options = replace(task.options, logic="classical", is_racing=True)

    def ask(question: str, worlds: int, formula: Formula) -> Answer:
        if trace:
            trace.add(question, f"{worlds} worlds: {shown(formula)}", after=formula)
        answer = decide(Task(formula, options), trace)
        unsound.update(dict.fromkeys(answer.unsound_rules))
        stats.update(steps=answer.stats.get("steps", 0), rounds=1)
        stats["worlds"] = worlds
        return answer

    def finished(answer: Answer, model: Kripke | None = None) -> Answer:
        return replace(answer, countermodel=None, kripke=model, stats=dict(stats), unsound_rules=tuple(unsound))

    while True:
        if stats["rounds"] == _ROUNDS_BEFORE_TWO_WORLDS:
            answer = ask("chain", 2, forced_below(task.formula))
            if answer.countermodel is not None:
                model = two_worlds(task.formula, answer.countermodel)
                return finished(answer, model if forces(model, task.formula) else minimized(model, task.formula))
            if not answer.valid:
                return finished(answer)
        for cut in _APPROXIMATIONS:
            translation = Classical(root, cut)
            answer = ask(f"{cut}-approximation", len(translation.places), translation.formula)
            if answer.valid:
                if cut == "over":
                    return finished(answer)
            elif answer.countermodel is None:  # an external prover that shows no assignment
                if cut == "under" or not (growth := translation.cuts()):
                    return finished(answer)
                for world, key in growth:
                    world.grow(key)
            else:
                reading = translation.read(answer.countermodel)
                forced = forcing(order, reading.model)
                if not forced[task.formula] & 1:
                    return finished(answer, minimized(reading.model, task.formula))
                unmet = [(w, key) for at, w, key in reading.cuts if forced[root.table.formulas[key]] >> at & 1]
                if not unmet:  # the engine's assignment is wrong, which the check of this model will show
                    return finished(answer, reading.model)
                for world, key in unmet:
                    world.grow(key)
