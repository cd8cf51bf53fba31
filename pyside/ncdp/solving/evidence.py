"""Checking an engine's evidence against the formula that was read."""

from typing import Any

from ncdp.engines.interface import Answer
from ncdp.formats.problem import Problem
from ncdp_translations.intuitionistic.kripke import forces, is_well_formed
from ncdp_translations.semantics import evaluate


def checked_verdict(engine: str, problem: Problem, answer: Answer) -> dict[str, Any]:
    """Fields of a `Result`: the verdict, with its assignment if that passes the check."""
    question = problem.question
    if answer.valid:
        return {"verdict": "valid" if question == "valid" else "unsat"}
    verdict, evidence = ("not_valid", "countermodel") if question == "valid" else ("sat", "model")
    if answer.kripke is not None:
        if is_well_formed(answer.kripke) and not forces(answer.kripke, problem.formula):
            return {"verdict": verdict, "kripke": answer.kripke}
        reason = f"{engine} says not valid, but its Kripke model does not refute the input"
        return {"verdict": "error", "reason": reason, "cause": "bad_model"}
    if answer.countermodel is None:
        return {"verdict": verdict}
    model = {name: answer.countermodel.get(name, False) for name in problem.atoms}
    holds = problem._packed.hold_under(model) if problem._packed else evaluate(problem.formula, model)
    if holds != (question == "sat"):
        claim, effect = ("not valid", "falsify") if question == "valid" else ("satisfiable", "satisfy")
        reason = f"{engine} says {claim}, but its assignment does not {effect} the input"
        return {"verdict": "error", "reason": reason, "cause": "bad_model"}
    return {"verdict": verdict, evidence: model}
