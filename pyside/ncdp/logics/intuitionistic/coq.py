"""A sequent derivation as a Coq script. It needs no library, no axiom, and no tactic that searches.

Sequent k is the hypothesis `S_k`. Within its proof, `H_g` says that gate g holds, and `K_g` that it would do.
"""

import re
from collections.abc import Iterator, Sequence

from ncdp.logics.intuitionistic.explaining import AXIOM, CUT, GateSequent, SequentProof
from ncdp.logics.intuitionistic.flat_clauses import FALSE
from ncdp.logics.intuitionistic.search import INTRO
from ncdp.views.prose import abbreviations, as_coq_comment
from ncdp_translations.formula import Formula, tree_size
from ncdp_translations.graph import render
from ncdp_translations.names import harmless
from ncdp_translations.spelling import pieces

_SIGNS = {
    "and": r" /\ ",
    "or": r" \/ ",
    "implies": " -> ",
    "iff": " <-> ",
    "not": "~ ",
    "true": "True",
    "false": "False",
}
_PLAIN_NAME = re.compile(r"[a-z][A-Za-z0-9_]*'*|[A-HJ-Z][0-9]*'*")
_TAKEN = frozenset(
    "as at by cofix conj else end exists exists2 fix for forall fun if in is let match mod of return then using "  # noqa: SIM905
    "where with".split()
)
_MAX_UNFOLDED = 5_000
"""A larger statement of the theorem uses the names of its subformulas too."""


class _Script:
    def __init__(self, formula: Formula, derivation: SequentProof) -> None:
        self.formula, self.gates, self.sequents = formula, derivation.names.gates, derivation.sequents
        self.short, self.definitions = abbreviations(gate.formula for gate in self.gates.values())
        self.atoms = {
            name: name if _PLAIN_NAME.fullmatch(name) and name not in _TAKEN else f"Atom_{number}"
            for number, name in enumerate(formula.atoms, 1)
        }

    def term(self, formula: Formula) -> str:
        def spelled(node: Formula) -> Sequence[Formula | str]:
            if node.name:
                return [self.atoms.get(node.name, node.name)]
            return ["~ (", node.args[0].iff(node.args[1]), ")"] if node.op == "xor" else pieces(node, _SIGNS)

        return render(formula, spelled)

    def gate(self, gate: int) -> str:
        short = self.short[self.gates[gate].formula]
        return f"({self.term(short)})" if len(short.args) > 1 else self.term(short)

    def conclusion(self, sequent: GateSequent) -> str:
        return _SIGNS["or"].join(map(self.gate, sequent.right)) or "False"

    def lines(self) -> Iterator[str]:
        yield from (
            as_coq_comment(f"{new} is the atom {harmless(old)}") for old, new in self.atoms.items() if new != old
        )
        binders = f" ({' '.join(self.atoms.values())} : Prop)" if self.atoms else ""
        definitions = [f"{name.name} := {self.term(body)}" for name, body in self.definitions.items()]
        yield f"Theorem input{binders} :"
        if is_small := tree_size(self.formula) <= _MAX_UNFOLDED:
            yield f"  {self.term(self.formula)}."
        else:
            yield from (f"  let {definition} in" for definition in definitions)
            yield f"  {self.term(self.short[self.formula])}."
        yield "Proof."
        for name, definition in zip(self.definitions, definitions, strict=True):
            yield f"  pose ({definition})." if is_small else f"  intro {name.name}."
        for number, sequent in enumerate(self.sequents, 1):
            yield f"  assert (S_{number} : {' -> '.join([*map(self.gate, sequent.left), self.conclusion(sequent)])})."
            tactics = [f"intros {_hypotheses(sequent.left)}"] if sequent.left else []
            yield f"  {{ {'. '.join([*tactics, *self.tactics(sequent)])}. }}"
        yield f"  exact S_{len(self.sequents)}."
        yield "Qed."

    def tactics(self, sequent: GateSequent) -> list[str]:
        """They follow the `intros` of its left side."""
        if sequent.rule == AXIOM:
            return [_closing(FALSE if FALSE in sequent.left else sequent.right[0], sequent.right)]
        if sequent.rule == CUT:
            return list(self.cuts(sequent))
        gate, operands = sequent.gate, self.gates[sequent.gate].operands
        if sequent.rule == INTRO:
            (place,) = sequent.premises
            return [f"intro H_{operands[0]}", _using(place, self.sequents[place], operands[1:])]
        match sequent.rule:
            case "and-left":
                wanted = sequent.right[0] if sequent.right else FALSE
                pattern = [f"H_{wanted}" if place == operands.index(wanted) else "_" for place in range(len(operands))]
                return [f"destruct H_{gate} as ({' & '.join(pattern)})", f"exact H_{wanted}"]
            case "and-right":
                opened = "".join(f"(conj H_{operand} " for operand in operands[:-1])
                return [f"exact {opened}H_{operands[-1]}{')' * (len(operands) - 1)}" if operands else "exact I"]
            case "or-left":
                return [_cases(f"H_{gate}", operands, sequent.right)]
            case "or-right":
                return [_closing(sequent.left[0], operands)]
            case "implies-left":
                return [f"exact (H_{gate} H_{operands[0]})"]
        return ["intros _", f"exact H_{operands[1]}"]

    def cuts(self, sequent: GateSequent) -> Iterator[str]:
        true, false = set(sequent.left), set(sequent.right)
        for place in sequent.premises:
            premise = self.sequents[place]
            unproved = [gate for gate in premise.left if gate not in true]
            undenied = [gate for gate in premise.right if gate not in false]
            if unproved:
                (gate,) = unproved
                using = _using(place, premise, sequent.right)
                claim = f"{self.gate(gate)} -> {self.conclusion(sequent)}"
                yield f"assert (K_{gate} : {claim}) by (intro H_{gate}; {using})"
                false.add(gate)
            else:
                yield _using(place, premise, sequent.right, *undenied)
                true.update(undenied)
                if not undenied:
                    return


def _hypotheses(gates: Sequence[int]) -> str:
    return " ".join(f"H_{gate}" for gate in gates)


def _closing(gate: int, goal: Sequence[int]) -> str:
    """From `H_gate` to the disjunction of the goal's gates."""
    if gate == FALSE:
        return f"destruct H_{gate}"
    if gate not in goal:
        return f"exact (K_{gate} H_{gate})"
    place = goal.index(gate)
    turns = ["right"] * place if place == len(goal) - 1 else ["right"] * place + ["left"]
    return "; ".join([*turns, f"exact H_{gate}"])


def _cases(term: str, disjuncts: Sequence[int], goal: Sequence[int], staying: int = 0) -> str:
    """Each disjunct of the term closes the goal, except one that is `staying` as a hypothesis."""
    if not disjuncts:
        return f"destruct {term}"
    branches = ["idtac" if gate == staying else _closing(gate, goal) for gate in disjuncts]
    if len(disjuncts) == 1:
        return f"pose proof {term} as H_{disjuncts[0]}" + ("" if staying else f"; {branches[0]}")
    pattern = "".join(f"[H_{gate}|" for gate in disjuncts[:-1]) + f"H_{disjuncts[-1]}" + "]" * (len(disjuncts) - 1)
    return f"destruct {term} as {pattern}; [{' | '.join(branches)}]"


def _using(place: int, premise: GateSequent, goal: Sequence[int], staying: int = 0) -> str:
    term = f"(S_{place + 1} {_hypotheses(premise.left)})" if premise.left else f"(S_{place + 1})"
    if len(goal) == 1 and premise.right == tuple(goal) and not staying:
        return f"exact {term}"
    return _cases(term, premise.right, goal, staying)


def write_script(formula: Formula, derivation: SequentProof) -> str:
    return "".join(f"{line}\n" for line in _Script(formula, derivation).lines())
