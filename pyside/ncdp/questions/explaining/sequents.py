"""An intuitionistic theorem's derivation, as numbered sequents. Those with no conclusion conclude false."""

from typing import NamedTuple

from ncdp.engines.flat.proof import INTRO, derivation, proof_lines
from ncdp.engines.flat.search import Search
from ncdp.errors import Cause, NoAnswerError
from ncdp.proofs import checker
from ncdp.proofs.propagation import Clause
from ncdp_translations.formula import Formula
from ncdp_translations.intuitionistic.gates import FALSE, UnsignedGates

AXIOM, CUT = "axiom", "cut"


class Sequent(NamedTuple):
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


class Derivation(NamedTuple):
    names: UnsignedGates
    sequents: list[Sequent]


def sequent_derivation(formula: Formula) -> Derivation:
    """Each gate stands for one subformula exactly as it is written. The steps have passed the checker."""
    names = UnsignedGates(formula, ordered=True)
    search = Search(names)
    if search.countermodel() is not None:
        raise NoAnswerError(Cause.BAD_PROOF, "flat finds a Kripke countermodel, so there is no derivation")
    derived, proof = derivation(names, search.lemmas), checker.IntuitionisticProof()
    for line, step in enumerate(list(proof_lines(names, derived))[:-1], 2):
        proof.add(line, step)
    numbering = _Numbering()
    for clause in derived:
        numbering.add(clause)
    return Derivation(names, numbering.up_to(derived[-1]))


class _Numbering:
    """Leaves out the sequent `false |-`, cuts with a single premise, and what is then not needed."""

    def __init__(self) -> None:
        self._sequents: list[Sequent] = []
        self._places: dict[Clause, int] = {}

    def add(self, clause: Clause) -> int:
        if clause in self._places:
            return self._places[clause]
        left = tuple(sorted((-literal for literal in clause.literals if literal < 0), reverse=True))
        right = tuple(sorted(literal for literal in clause.literals if literal > 0 and literal != FALSE))
        premises = tuple(self.add(premise) for premise in clause.premises if premise.literals != [-FALSE])
        gate = clause.hint if isinstance(clause.hint, int) else clause.hint[0]
        if clause.rule == INTRO:
            sequent = Sequent(left, right, INTRO, (self.add(clause.premises[0]),), gate)
        elif FALSE in left or not (clause.rule or premises):
            sequent = Sequent(left, right, AXIOM)
        elif clause.rule:
            sequent = Sequent(left, right, clause.rule, gate=gate)
        else:
            sequent = Sequent(left, right, CUT, premises)
        if sequent.rule != CUT or len(premises) > 1:
            self._sequents.append(sequent)
            premises = (len(self._sequents) - 1,)
        self._places[clause] = premises[0]
        return premises[0]

    def up_to(self, last: Clause) -> list[Sequent]:
        needed = {self._places[last]}
        for place in reversed(range(len(self._sequents))):
            if place in needed:
                needed.update(self._sequents[place].premises)
        new = {old: place for place, old in enumerate(sorted(needed))}
        kept = (self._sequents[old] for old in new)
        return [sequent._replace(premises=tuple(map(new.__getitem__, sequent.premises))) for sequent in kept]
