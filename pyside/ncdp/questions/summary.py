"""A summary of a proof that is too long to read, by a few of its lemmas."""

import json
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from ncdp.views.prose import Line, Prose, pick_landmarks, say_too_long, spell_sequent
from ncdp.views.text import spell_truth
from ncdp_translations.formula import TRUE, Formula, atom, complement, conjunction, disjunction
from ncdp_translations.gates import Gates
from ncdp_translations.graph import SATURATED


class Landmark(NamedTuple):
    """The formulas on the `left` imply the disjunction of those on the `right`. It is cited `uses` times."""

    left: Sequence[Formula]
    right: Sequence[Formula]
    uses: int


class Summary(NamedTuple):
    lemmas: list[Landmark]
    total: int


def summarize_proof(path: Path, formula: Formula, supposed: bool) -> Summary:
    """Choose the landmarks of a proof file that has been checked. A landmark is a short lemma that is often cited.

    The lemmas are as they read when the formula has the `supposed` value, so the formula itself is in none of them.
    """
    gates = Gates()
    written = gates.literals(formula)
    own = {literal: node for node, literal in reversed(written.items())}
    meanings, twins, sizes = {1: TRUE, -1: complement(TRUE)}, {1: 1}, {1: 1}
    lemmas: dict[int, list[int]] = {}
    uses = Counter[int]()

    def twin_of(literal: int) -> int:
        """The same among the input's gates."""
        return twins[literal] if literal > 0 else -twins[-literal]

    with path.open() as file:
        for line, step in enumerate(map(json.loads, file), 1):
            match step:
                case ["lemma", literals, hints]:
                    lemmas[line] = literals
                    uses.update(hint for hint in hints if isinstance(hint, int))
                case ["instance", earlier, *_]:
                    uses[earlier] += 1
                case ["atom", name]:
                    twins[line], sizes[line] = gates.atom(name), 1
                    meanings[line], meanings[-line] = atom(name), ~atom(name)
                case ["and" | "iff" as kind, *rest]:
                    operands = rest[0] if kind == "and" else rest
                    signed = list(map(twin_of, operands))
                    twin = twins[line] = gates.conjunction(signed) if kind == "and" else gates.equivalence(*signed)
                    sizes[line] = min(1 + sum(sizes[abs(operand)] for operand in operands), SATURATED)
                    meanings[line], meanings[-line] = _meanings(kind, operands, meanings, own.get(twin), own.get(-twin))
    false = -written[formula] if supposed else written[formula]
    shown: dict[int, list[int]] = {}
    for line, literals in lemmas.items():
        if -false not in map(twin_of, literals):
            shown[line] = [literal for literal in literals if twin_of(literal) != false]
    lines = [line for line, literals in shown.items() if literals]
    scores = [uses[line] / sum(sizes[abs(literal)] for literal in shown[line]) for line in lines]
    chosen = [lines[place] for place in pick_landmarks(scores)]
    return Summary([_as_lemma([meanings[n] for n in shown[line]], uses[line]) for line in chosen], len(lemmas))


def _meanings(
    kind: str, operands: Sequence[int], known: dict[int, Formula], own: Formula | None, opposite: Formula | None
) -> tuple[Formula, Formula]:
    """The formulas for a gate and for its negation. They are spelled as in the input, if that has them."""
    if own is not None:
        return own, complement(own)
    if opposite is not None:
        return complement(opposite), opposite
    if kind == "iff":
        equivalence = known[operands[0]].iff(known[operands[1]])
        return equivalence, ~equivalence
    return conjunction(known[n] for n in operands), disjunction(known[-n] for n in operands)


def _as_lemma(disjuncts: Sequence[Formula], uses: int) -> Landmark:
    left = [part.args[0] for part in disjuncts if part.op == "not"]
    return Landmark(left, [part for part in disjuncts if part.op != "not"], uses)


def explain_summary(formula: Formula, is_negated: bool, summary: Summary) -> Prose:
    verdict = "unsatisfiable" if is_negated else "valid"
    return [
        Line([formula, f" is {verdict}.{say_too_long(summary.total, 'lemmas')}"]),
        Line(
            [f"Suppose that it is {spell_truth(is_negated)}. Then in each row, the left side implies one of the right:"]
        ),
        *(
            Line(spell_sequent(lemma.left, lemma.right), 0, f"{number}.", f"uses: {lemma.uses:,}")
            for number, lemma in enumerate(summary.lemmas, 1)
        ),
        Line(["The proof goes on from these to a contradiction. All of it has been checked, and --proof writes it."]),
    ]
