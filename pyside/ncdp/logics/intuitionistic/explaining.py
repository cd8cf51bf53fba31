"""Explaining an intuitionistic verdict: by what each world forces, or by a derivation in numbered sequents."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ncdp.basics.errors import Cause, NoAnswerError
from ncdp.logics.intuitionistic import Goal
from ncdp.logics.intuitionistic.flat_clauses import FALSE, UnsignedGates
from ncdp.logics.intuitionistic.kripke import find_forcing_worlds
from ncdp.logics.intuitionistic.search import INTRO, WorldSearch, derivation, proof_lines
from ncdp.logics.logic import Explained
from ncdp.proofs.other_logics import IntuitionisticProof
from ncdp.proofs.propagation import Clause
from ncdp.views.prose import (
    MAX_ROWS,
    Line,
    Model,
    Prose,
    keep_outermost,
    list_numbers,
    pick_landmarks,
    say_too_long,
    spell_sequent,
)
from ncdp_translations import formula as formulas
from ncdp_translations.formula import Formula, atom, subformulas, substitute
from ncdp_translations.language import name_falsum
from ncdp_translations.semantics import Kripke
from ncdp_translations.spelling import SYMBOLS

AXIOM, CUT = "axiom", "cut"


class GateSequent(NamedTuple):
    """The gates on the `left` imply the disjunction of those on the `right`.

    The `rule` is `AXIOM`; or that of a flat clause, such as "and-left", for its `gate`; or `INTRO` of the `gate`, from
    one earlier sequent; or `CUT`, from several. These `premises` are places in the derivation, and when the left side
    is assumed and the right side denied, each of them in turn leaves one gate open, and the last leaves none.
    """

    left: tuple[int, ...]
    right: tuple[int, ...]
    rule: str
    premises: tuple[int, ...] = ()
    gate: int = 0


class SequentProof(NamedTuple):
    names: UnsignedGates
    sequents: list[GateSequent]


def derive_sequents(formula: Formula, axioms: Sequence[Formula] = ()) -> SequentProof:
    """A derivation of the theorem, which has passed the checker.

    Each gate is one subformula exactly as it is written.
    """
    names = UnsignedGates(formula, axioms, ordered=True)
    search = WorldSearch(names)
    if search.countermodel() is not None:
        raise NoAnswerError(Cause.BAD_PROOF, "flat finds a Kripke countermodel, so there is no derivation")
    derived, proof = derivation(names, search.lemmas), IntuitionisticProof()
    for line, step in enumerate(list(proof_lines(names, derived))[:-1], 2):
        proof.add(line, step)
    numbering = _Numbering()
    for clause in derived:
        numbering.add(clause)
    return SequentProof(names, numbering.up_to(derived[-1]))


class _Numbering:
    """The sequents in order. It leaves out `false |-`, cuts with a single premise, and what is then not needed."""

    def __init__(self) -> None:
        self._sequents: list[GateSequent] = []
        self._places: dict[Clause, int] = {}

    def add(self, clause: Clause) -> int:
        if clause in self._places:
            return self._places[clause]
        left = tuple(sorted((-literal for literal in clause.literals if literal < 0), reverse=True))
        right = tuple(sorted(literal for literal in clause.literals if literal > 0 and literal != FALSE))
        premises = tuple(self.add(premise) for premise in clause.premises if premise.literals != [-FALSE])
        gate = clause.hint if isinstance(clause.hint, int) else clause.hint[0]
        if clause.rule == INTRO:
            sequent = GateSequent(left, right, INTRO, (self.add(clause.premises[0]),), gate)
        elif FALSE in left or not (clause.rule or premises):
            sequent = GateSequent(left, right, AXIOM)
        elif clause.rule:
            sequent = GateSequent(left, right, clause.rule, gate=gate)
        else:
            sequent = GateSequent(left, right, CUT, premises)
        if sequent.rule != CUT or len(premises) > 1:
            self._sequents.append(sequent)
            premises = (len(self._sequents) - 1,)
        self._places[clause] = premises[0]
        return premises[0]

    def up_to(self, last: Clause) -> list[GateSequent]:
        needed = {self._places[last]}
        for place in reversed(range(len(self._sequents))):
            if place in needed:
                needed.update(self._sequents[place].premises)
        new = {old: place for place, old in enumerate(sorted(needed))}
        kept = (self._sequents[old] for old in new)
        return [sequent._replace(premises=tuple(map(new.__getitem__, sequent.premises))) for sequent in kept]


def _rule(derivation: SequentProof, sequent: GateSequent) -> str:
    premises = list_numbers([place + 1 for place in sequent.premises])
    if sequent.rule in (AXIOM, CUT):
        return f"{sequent.rule} {premises}".strip()
    sign = SYMBOLS[derivation.names.gates[sequent.gate].formula.op].strip()
    return f"{sign} right, from {premises}" if sequent.rule == INTRO else f"{sign} {sequent.rule.partition('-')[2]}"


def _find_needed_axioms(goal: Goal) -> list[Formula]:
    """Those of the axioms that the goal cannot do without."""
    needed = list(goal.axioms)
    for axiom in goal.axioms:
        others = [other for other in needed if other is not axiom]
        needed = needed if WorldSearch(UnsignedGates(goal.formula, others)).countermodel() else others
    return needed


def explain_sequents(goal: Goal, formula: Formula, valid_in_words: str) -> Explained:
    """The derivation of a theorem, or a few of its sequents if it is too long to read. The goal stands for it."""
    derivation = derive_sequents(goal.formula, _find_needed_axioms(goal))
    names, sequents = derivation
    opening = f" is {valid_in_words}. In each sequent, the left side implies the disjunction of the right."
    opening += " The last one assumes only instances of the logic's axiom." if sequents[-1].left else ""
    falsum = {atom(name_falsum(formula)): formulas.FALSE}
    opening += " No rule speaks of ⊥." if goal.formula is not formula else ""
    places: Sequence[int] = range(len(sequents))
    if len(sequents) > MAX_ROWS:
        uses = Counter(place for sequent in sequents for place in sequent.premises)
        scores = [
            uses[place] / max(len(one.left + one.right), 1) if one.premises else 0 for place, one in enumerate(sequents)
        ]
        places = sorted({*pick_landmarks(scores), len(sequents) - 1})
        opening += say_too_long(len(sequents), "sequents")
    prose = [Line([formula, opening])]
    for place in places:
        sequent = sequents[place]
        left, right = (
            [substitute(names.gates[gate].formula, falsum) for gate in side] for side in (sequent.left, sequent.right)
        )
        reason = _rule(derivation, sequent) if len(places) == len(sequents) else ""
        prose.append(Line(spell_sequent(left, right), 0, f"{place + 1}.", reason))
    return Explained(prose, is_summary=len(sequents) > MAX_ROWS)


def explain_worlds(
    formula: Formula, model: Kripke, valid_in_words: str, readings: Mapping[Formula, Formula] | None = None
) -> Prose:
    """What each world forces. The `readings` say what each subformula means, if that is not itself."""
    order = subformulas(formula)
    forced = find_forcing_worlds(subformulas(readings[formula]) if readings else order, model)
    forced = {node: forced[readings[node]] for node in order} if readings else forced
    refutes = f" is not {valid_in_words}: world 0 of this Kripke model does not force it."
    satisfies = " is satisfiable: world 0 of this Kripke model forces it, and does not force ⊥."
    prose: list[Line | Model] = [
        Line([formula, satisfies if forced[formula] & 1 else refutes]),
        Model(model),
    ]
    shown, remark = keep_outermost([part for part in order if part.args], max(MAX_ROWS // len(model), 5))
    for number in range(min(len(model), MAX_ROWS) if shown else 0):
        prose += [Line([f"World {number}:"]), *remark]
        prose += [Line([part], 0, reason="forced" if forced[part] >> number & 1 else "not forced") for part in shown]
    return prose
