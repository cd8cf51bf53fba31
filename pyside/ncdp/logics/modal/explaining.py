"""Explaining a modal verdict: by what is true at each world, or by the steps from a successor back to its world."""

from collections.abc import Sequence

from ncdp.basics.errors import Cause, NoAnswerError
from ncdp.logics.logic import Explained
from ncdp.logics.modal import ModalLogic
from ncdp.logics.modal.frames import describe_frames
from ncdp.logics.modal.gates import REFLEXIVE, ModalGates
from ncdp.logics.modal.kripke import find_worlds_where_true
from ncdp.logics.modal.proving import SUCCESSOR, derive_root
from ncdp.proofs.propagation import Clause
from ncdp.views.prose import MAX_ROWS, Line, Model, Prose, keep_outermost, list_numbers, say_too_long, spell_sequent
from ncdp_translations.formula import Formula, subformulas
from ncdp_translations.language import expand_each
from ncdp_translations.semantics import Kripke


def _say_frames(logic: ModalLogic) -> str:
    return f" Its frames are {describe_frames(logic.conditions)}." if logic.conditions else ""


def explain_worlds(logic: ModalLogic, formula: Formula, model: Kripke) -> Prose:
    plain = expand_each(formula, logic.definitions)
    true = find_worlds_where_true(subformulas(plain[formula]), model)
    verdict = (
        f"is satisfiable in {logic}: it is true"
        if true[plain[formula]] & 1
        else f"is not valid in {logic}: it is false"
    )
    prose: list[Line | Model] = [
        Line([formula, f" {verdict} at world 0 of this Kripke model.{_say_frames(logic)}"]),
        Model(model),
    ]
    shown, remark = keep_outermost([part for part in plain if part.args], max(MAX_ROWS // len(model), 5))
    for number in range(min(len(model), MAX_ROWS // 5) if shown else 0):
        prose += [Line([f"World {number}:"]), *remark]
        prose += [Line([part], 0, reason="true" if true[plain[part]] >> number & 1 else "false") for part in shown]
    return prose


def explain_lemmas(logic: ModalLogic, formula: Formula, is_negated: bool) -> Explained:
    """The modal steps of the proof. What lies between them is classical, and is left to the reader."""
    search = logic.start_search(~formula if is_negated else formula)
    if search.find_world() is not None:
        raise NoAnswerError(Cause.BAD_PROOF, "flat finds a Kripke countermodel, so there is no proof")
    rows = _number_steps(search.gates, derive_root(search))
    opening = f" is {'unsatisfiable' if is_negated else 'valid'} in {logic}.{_say_frames(logic)}"
    opening += " Each sequent holds at every world: if all on the left is true there, so is something on the right."
    opening += " A modal step holds since otherwise some successor would refute its premise."
    opening += " The atom seen is true where some world sees this one." if search.gates.seen else ""
    is_cut = len(rows) > MAX_ROWS
    opening += say_too_long(len(rows), "sequents") if is_cut else ""
    return Explained([Line([formula, opening]), *rows[-MAX_ROWS:]], is_cut)


def _number_steps(gates: ModalGates, derived: Sequence[Clause]) -> list[Line]:
    """A row for each use of a frame's condition, for each premise of those, and for the formula."""
    shown = {derived[-1], *(each for clause in derived if clause.rule for each in (clause, *clause.premises))}
    rows: list[Line] = []
    rests_on: dict[Clause, set[int]] = {}

    def add_row(clause: Clause, reason: str, earlier: set[int]) -> set[int]:
        words = spell_sequent(*gates.as_sequent(clause.literals))
        if len(earlier) == 1 and rows[min(earlier) - 1].words == words:
            return earlier
        reason += f", from {list_numbers(sorted(earlier))}" if earlier else ""
        rows.append(Line(words, 0, f"{len(rows) + 1}.", reason))
        return {len(rows)}

    for clause in derived:
        for premise in clause.premises:
            if premise.rule == REFLEXIVE and premise not in rests_on:
                rests_on[premise] = add_row(premise, "the world sees itself", set())
        earlier = set[int]().union(*(rests_on.get(premise, ()) for premise in clause.premises))
        reason = "modal step" if clause.rule == SUCCESSOR else "classically"
        rests_on[clause] = add_row(clause, reason, earlier) if clause in shown else earlier
    return rows
