"""Checking an engine's evidence against the formula that was read."""

from typing import Any

from ncdp.errors import Cause
from ncdp.formats.problem import Problem, packed_clauses, several_outputs
from ncdp.messages import Answer
from ncdp_translations.formula import Formula, subformulas
from ncdp_translations.intuitionistic.kripke import forces, is_well_formed
from ncdp_translations.semantics import Model, evaluate, extend_rows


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
        return {"verdict": "error", "reason": reason, "cause": Cause.BAD_MODEL}
    if answer.countermodel is None:
        return {"verdict": verdict}
    model = {name: answer.countermodel.get(name, False) for name in problem.atoms}
    clauses = packed_clauses(problem)
    holds = clauses.hold_under(model) if clauses else evaluate(problem.formula, model)
    if holds != (question == "sat"):
        claim, effect = ("not valid", "falsify") if question == "valid" else ("satisfiable", "satisfy")
        reason = f"{engine} says {claim}, but its assignment does not {effect} the input"
        return {"verdict": "error", "reason": reason, "cause": Cause.BAD_MODEL}
    return {"verdict": verdict, evidence: model, "true_outputs": _true_outputs(problem, model)}


def _true_outputs(problem: Problem, model: Model) -> tuple[str, ...]:
    if not (outputs := several_outputs(problem)):
        return ()
    value: dict[Formula, int] = {}
    extend_rows(value, subformulas(problem.formula), model, 1)
    return tuple(name for name, output in outputs.items() if value[output])
