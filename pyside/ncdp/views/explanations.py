"""The words of `ncdp explain`."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from ncdp.engines.flat.proof import INTRO
from ncdp.questions.explaining.case_analysis import Branch, Fact
from ncdp.questions.explaining.sequents import AXIOM, CUT, Derivation, Sequent
from ncdp.questions.explaining.summary import Summary, landmarks
from ncdp.solving.result import Result, assignment_of
from ncdp.views.prose import Line, Model, Prose, Words
from ncdp_translations.formula import FALSE, Formula, subformulas
from ncdp_translations.graph import separated
from ncdp_translations.intuitionistic.kripke import Kripke, forcing
from ncdp_translations.semantics import extend_rows
from ncdp_translations.spelling import SYMBOLS

MAX_ROWS = 300


def _truth(value: object) -> str:
    return "true" if value else "false"


def _numbers(numbers: Sequence[int]) -> str:
    return ", ".join(map(str, numbers))


def _outermost(parts: Sequence[Formula], room: int) -> tuple[Sequence[Formula], list[Line]]:
    """The last of the parts, and a line that says so if others are left out."""
    left_out = len(parts) - room
    return parts[-room:], [Line([f"({left_out:,} more are left out.)"], 0)] if left_out > 0 else []


def by_evidence(formula: Formula, result: Result) -> Prose:
    return by_worlds(formula, result.kripke) if result.kripke else by_values(formula, assignment_of(result) or {})


def by_values(formula: Formula, model: Mapping[str, bool]) -> Prose:
    order, values = subformulas(formula), dict[Formula, int]()
    extend_rows(values, order, model, 1)
    verdict = "satisfiable" if values[formula] else "not valid"
    prose = [Line([formula, f" is {verdict}: it is {_truth(values[formula])} when the atoms have these values."])]
    compound = [part for part in order if part.args]
    for parts, heading in (([part for part in order if part.name], ""), (compound, "The subformulas are then:")):
        shown, remark = _outermost(parts, MAX_ROWS)
        prose += [Line([heading])] if heading and parts else []
        prose += [*remark, *(Line([part], 0, reason=_truth(values[part])) for part in shown)]
    return prose


def by_worlds(formula: Formula, model: Kripke) -> Prose:
    order = subformulas(formula)
    forced = forcing(order, model)
    prose: list[Line | Model] = [
        Line([formula, " is not intuitionistically valid: world 0 of this Kripke model does not force it."]),
        Model(model),
    ]
    shown, remark = _outermost([part for part in order if part.args], max(MAX_ROWS // len(model), 5))
    for number in range(min(len(model), MAX_ROWS) if shown else 0):
        prose += [Line([f"World {number}:"]), *remark]
        prose += [Line([part], 0, reason="forced" if forced[part] >> number & 1 else "not forced") for part in shown]
    return prose


def by_cases(analysis: Branch) -> Prose:
    formula, value = analysis.facts[0].formula, analysis.facts[0].value
    numbers: dict[Fact, int] = {}

    def rows(branch: Branch, depth: int) -> Iterator[Line]:
        for fact in branch.facts:
            numbers[fact] = len(numbers) + 1
            words: Words = [fact.formula, f" is {_truth(fact.value)}"]
            reason = f"by {_numbers(sorted({numbers[one] for one in fact.reasons}))}" if fact.reasons else "always"
            if fact is branch.facts[0]:
                words, reason = (["Case: ", *words], "") if depth else (words, "supposed")
            if branch.contradicts and fact is branch.facts[-1]:
                reason += f"; contradicts {numbers[branch.contradicts]}"
            yield Line(words, depth, f"{numbers[fact]}.", reason)
        for case in branch.cases:
            yield from rows(case, depth + 1)

    ending = "Each case ends in a contradiction" if analysis.cases else "That is a contradiction"
    return [
        Line([formula, f" is {'unsatisfiable' if value else 'valid'}. Suppose that it is {_truth(value)}."]),
        *rows(analysis, 0),
        Line([f"{ending}, so it cannot be {_truth(value)}."]),
    ]


def _sequent(left: Sequence[Formula], right: Sequence[Formula]) -> Words:
    return [*separated(left, ", "), " ⊢ " if left else "⊢ ", *separated(right or [FALSE], ", ")]


def _too_long(total: int, what: str) -> str:
    return f" The proof has {total:,} {what} and is too long to read, so this is a summary of it by some of its lemmas."


def by_lemmas(formula: Formula, is_negated: bool, summary: Summary) -> Prose:
    verdict = "unsatisfiable" if is_negated else "valid"
    return [
        Line([formula, f" is {verdict}.{_too_long(summary.total, 'lemmas')}"]),
        Line([f"Suppose that it is {_truth(is_negated)}. Then in each row, the left side implies one of the right:"]),
        *(
            Line(_sequent(lemma.left, lemma.right), 0, f"{number}.", f"uses: {lemma.uses:,}")
            for number, lemma in enumerate(summary.lemmas, 1)
        ),
        Line(["The proof goes on from these to a contradiction. All of it has been checked, and --proof writes it."]),
    ]


def _rule(derivation: Derivation, sequent: Sequent) -> str:
    premises = _numbers([place + 1 for place in sequent.premises])
    if sequent.rule in (AXIOM, CUT):
        return f"{sequent.rule} {premises}".strip()
    sign = SYMBOLS[derivation.names.gates[sequent.gate].formula.op].strip()
    return f"{sign} right, from {premises}" if sequent.rule == INTRO else f"{sign} {sequent.rule.partition('-')[2]}"


def by_sequents(formula: Formula, derivation: Derivation) -> Prose:
    names, sequents = derivation
    opening = " is intuitionistically valid. In each sequent, the left side implies the disjunction of the right."
    places: Sequence[int] = range(len(sequents))
    if len(sequents) > MAX_ROWS:
        uses = Counter(place for sequent in sequents for place in sequent.premises)
        scores = [
            uses[place] / max(len(one.left + one.right), 1) if one.premises else 0 for place, one in enumerate(sequents)
        ]
        places = sorted({*landmarks(scores), len(sequents) - 1})
        opening += _too_long(len(sequents), "sequents")
    prose = [Line([formula, opening])]
    for place in places:
        sequent = sequents[place]
        left, right = ([names.gates[gate].formula for gate in side] for side in (sequent.left, sequent.right))
        reason = _rule(derivation, sequent) if len(places) == len(sequents) else ""
        prose.append(Line(_sequent(left, right), 0, f"{place + 1}.", reason))
    return prose
