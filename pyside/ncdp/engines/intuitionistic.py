"""Intuitionistic validity by any classical engine, growing the tree of worlds only where countermodels need it."""

from collections import Counter
from dataclasses import replace

from ncdp.engines.interface import Answer, Decide, Task, Trace, shown
from ncdp_translations.classical import Classical, root_world
from ncdp_translations.formula import conjunction, subformulas
from ncdp_translations.kripke import Kripke, forcing, minimized
from ncdp_translations.worlds import Cut

_APPROXIMATIONS: tuple[Cut, ...] = ("over", "under")


def decide_intuitionistically(decide: Decide, task: Task, trace: Trace) -> Answer:
    """A valid over-approximation proves the formula. Either approximation may give a countermodel."""
    root, stats = root_world(task.formula), Counter[str]()
    order = subformulas(conjunction([task.formula, *root.table.formulas]))[:-1]
    options = replace(task.options, logic="classical", order=())

    def ask(cut: Cut) -> tuple[Classical, Answer]:
        translation = Classical(root, cut)
        if trace:
            trace.add(f"{cut}-approximation", f"{len(translation.places)} worlds: {shown(translation.formula)}")
        answer = decide(Task(translation.formula, task.engine, options), trace)
        stats.update(steps=answer.stats.get("steps", 0), rounds=1)
        stats["worlds"] = len(translation.places)
        return translation, answer

    def finished(answer: Answer, model: Kripke | None = None) -> Answer:
        return replace(answer, countermodel=None, kripke=model, stats=dict(stats))

    while True:
        for cut in _APPROXIMATIONS:
            translation, answer = ask(cut)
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
