"""The proofs of admissibility and completeness as a LaTeX document, case by case."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from ncdp.calculi import latex
from ncdp.calculi.admissibility.checker import as_repeated
from ncdp.calculi.admissibility.judging import Judgement, describe_proof, is_by_induction, name_induction
from ncdp.calculi.admissibility.schemas import KEY, Case, Inference, Theorem, is_context
from ncdp.calculi.admissibility.systems import Simulation, list_simulations
from ncdp.calculi.admissibility.theorems import theory_of
from ncdp.calculi.calculus import Calculus
from ncdp.calculi.trees import Node, write_preamble, write_tree
from ncdp.calculi.writing import PRINTED
from ncdp.rules.language.rule import Rule, Sequent
from ncdp.views import latex_pictures
from ncdp_translations.latex import escape_latex

_CONVENTIONS = r"""Sequents have multisets on their sides. $A, B, \ldots$ are any formulas, $p, q, \ldots$ are
atoms, and Greek capitals are contexts. The \emph{weight} of a formula is the number of its signs and atoms, and the
\emph{height} of a derivation is the length of its longest branch. In a case with two derivations, the first is given,
and the second replaces it. A sequent without a line above it is derivable by assumption. \textsf{IH} is the hypothesis
of the induction, and a star marks a step that may be taken several times. Each case was checked against the rules."""
_LABELS = {"identity": "Id", "weakening": "W", "contraction": "C", "cut": "Cut"}
_ORDER = ("weakening", "identity", "contraction", "cut")
_WIDEST_PAIR = 100
"""In characters. Two wider derivations stand one below the other."""


def write_appendix(calculus: Calculus, judgements: Mapping[str, Judgement], package: str | None) -> str:
    """The document. Of the properties, and of `complete`, it works out only those that are among the `judgements`."""
    title = rf"\section*{{Admissible rules of {escape_latex(calculus.name)}}}"
    paragraphs = [title, *latex.draw_rules(calculus, package), _CONVENTIONS]
    paragraphs += _Writer(calculus, judgements, package).write()
    return latex_pictures.document(paragraphs, write_preamble(package))


class _Writer:
    def __init__(self, calculus: Calculus, judgements: Mapping[str, Judgement], package: str | None) -> None:
        self._calculus, self._judgements, self._package = calculus, judgements, package
        self._style, self._theory = latex.style_of(calculus), theory_of(calculus)
        self._labels: dict[Rule | None, str] = {}
        self._count = 0
        for rule in calculus.rules:
            self._label(rule, escape_latex(rule.name))

    def _label(self, rule: Rule, label: str) -> None:
        self._labels |= {as_repeated(rule): f"{label}$^*$", rule: label}

    def write(self) -> Iterator[str]:
        later: list[Theorem] = []
        for name in (name for name in _ORDER if name in self._judgements):
            theorem = self._theory.find_theorem(name)
            if not theorem.is_proved:
                later.append(theorem)
                continue
            for inversion in self._list_inversions(theorem):
                yield from self._write_theorem(inversion)
            yield from self._write_theorem(theorem)
            if name == "cut" and self._theory.shared_cut.is_proved:
                yield from self._write_theorem(self._theory.shared_cut)
        if complete := self._judgements.get("complete"):
            simulations = list(list_simulations(self._calculus)) if complete.holds else []
            needed = simulations[-1:] if any(self._is_by_meaning(name) for name in _ORDER) else simulations[:1]
            yield from self._write_completeness(needed[0]) if needed else self._write_answer("Completeness", complete)
        for theorem in later:
            yield from self._write_other_answer(theorem, self._judgements[theorem.name])

    def _is_by_meaning(self, name: str) -> bool:
        holds = name in self._judgements and self._judgements[name].holds
        return bool(holds) and not self._theory.find_theorem(name).is_proved

    def _list_inversions(self, theorem: Theorem) -> list[Theorem]:
        """Those that the theorem uses, and that are not written yet."""
        used = {step.rule for case in theorem.cases if case.proof for step in case.proof.walk()}
        new = used - self._labels.keys() - {*theorem.claims, None}
        return [each for each in (self._theory.inversions if new else ()) if each.claims[0] in new]

    def _write_statement(self, title: str, claims: Sequence[Rule], verb: str = "admissible") -> Iterator[str]:
        self._count += 1
        yield rf"\subsection*{{{self._count}.\enspace {title}}}"
        yield f"{'These rules are' if claims[1:] else 'This rule is'} {verb}."
        labels = [self._labels.get(claim, "") for claim in claims]
        yield latex.arrange_rules(self._calculus, zip(claims, labels, strict=True), self._package)

    def _write_theorem(self, theorem: Theorem) -> Iterator[str]:
        label = _LABELS.get(theorem.name) or ("Cut$'$" if theorem.name.startswith("cut") else f"Inv {self._count + 1}")
        for claim in theorem.claims:
            self._label(claim, label if label not in self._calculus.rule_names else rf"\emph{{{label}}}")
        title = escape_latex(theorem.name[0].upper() + theorem.name[1:])
        yield from self._write_statement(title, theorem.claims)
        if is_by_induction(theorem):
            yield rf"\emph{{Proof.}} By induction on {name_induction(theorem)}.{self._remark_on(theorem)}"
        else:
            yield rf"\emph{{Proof.}} {describe_proof(theorem).capitalize()}."
        for number, case in enumerate(theorem.cases, 1):
            heading = rf"\textbf{{{self._count}.{number}}}\enspace {self._describe(theorem, case)}"
            yield from self._write_case(heading, case, theorem.claims)

    def _remark_on(self, theorem: Theorem) -> str:
        if theorem.name == "cut":
            both = " The cases in which both last rules matter come at the end."
            return both if any(all(case.endings) for case in theorem.cases) else ""
        steps = [
            (case.proof, [each for each in case.proof.walk() if each.rule in self._calculus.rules])
            for case in theorem.cases
            if case.proof
        ]
        is_one_step = all(rules == [proof] for proof, rules in steps)
        return " Each case keeps the height." if theorem.name == "weakening" and is_one_step else ""

    def _describe(self, theorem: Theorem, case: Case) -> str:
        if not case.given.above and is_by_induction(theorem):
            return f"The formula is ${self._style.formula(case.given.values[KEY][0])}$."
        owners = ("the first premise", "the second premise") if case.endings[1:] else ("the premise",)
        parts = []
        for owner, ending, source in zip(owners, case.endings, case.given.above, strict=False):
            if source.rule:
                role = ending.removeprefix(source.rule.name).replace(", ", ", where the formula is ")
                parts.append(rf"{owner} comes from \textsf{{{self._labels[source.rule]}}}{role}")
        text = "; ".join(parts)
        return f"{text[0].upper()}{text[1:]}." if text else ""

    def _write_case(self, heading: str, case: Case, claims: Sequence[Rule]) -> Iterator[str]:
        """The heading, and the derivations. The given one is left out if it says no more than the claim."""
        is_bare = not any(source.rule for source in case.given.above)
        shown = [*([] if is_bare and case.proof else [case.given]), *filter(None, [case.proof])]
        trees = [self._draw(step, claims if step is case.proof else ()) for step in shown]
        arrow = r"\quad$\leadsto$\quad "
        if sum(map(_measure_width, shown)) <= _WIDEST_PAIR:
            trees = [arrow.join(trees)]
        figures = "\n".join(rf"\fit{{{arrow * bool(place)}{tree}}}" for place, tree in enumerate(trees))
        yield f"\\bigskip\\begin{{minipage}}{{\\linewidth}}\n{heading}\n{figures}\n\\end{{minipage}}"

    def _draw(self, root: Inference, inductive: Sequence[Rule]) -> str:
        """The tree. Steps of one lemma that follow each other are one step with a star."""
        nodes: list[Node] = []

        def name(step: Inference) -> str | None:
            return None if not step.rule else "IH" if step.rule in inductive else self._labels.get(step.rule, "")

        def add(step: Inference) -> int:
            label, above = name(step), step.above
            plain = (label or "").removesuffix("$^*$")
            while plain in ("W", "C") and (name(above[0]) or "").removesuffix("$^*$") == plain:
                label, above = f"{plain}$^*$", above[0].above
            places = list(map(add, above))
            nodes.append(Node(self._spell(step.sequent), label, places))
            return len(nodes) - 1

        add(root)
        return write_tree(nodes, self._package)

    def _spell(self, sequent: Sequent) -> str:
        """Contexts stand on the outside, in one order."""
        left = sorted(sequent.left, key=lambda item: (not is_context(item), is_context(item) and item.atoms))
        right = sorted(sequent.right, key=lambda item: (is_context(item), is_context(item) and item.atoms))
        return self._style.sequent("sequents", Sequent(tuple(left), tuple(right)))

    def _write_completeness(self, found: Simulation) -> Iterator[str]:
        self._count += 1
        yield rf"\subsection*{{{self._count}.\enspace Completeness}}"
        logic = escape_latex(str(self._calculus.logic))
        yield (
            rf"Each formula that is valid in the logic \emph{{{logic}}} is derivable, since the calculus has the "
            f"axioms and rules of {found.system.name} for that logic. That system is known to be complete."
        )
        for number, case in enumerate(found.theorem.cases, 1):
            yield from self._write_case(rf"\textbf{{{self._count}.{number}}}", case, ())

    def _write_answer(self, title: str, judgement: Judgement) -> Iterator[str]:
        self._count += 1
        yield rf"\subsection*{{{self._count}.\enspace {title}}}"
        answer = {True: "This holds", False: "This fails", None: "This is not known"}[judgement.holds]
        yield f"{answer}: {escape_latex(judgement.reason)}."

    def _write_other_answer(self, theorem: Theorem, judgement: Judgement) -> Iterable[str]:
        """What is known of a property that the induction has not proved."""
        title = theorem.name.title()
        if judgement.witness:
            yield from self._write_statement(
                title, theorem.claims, "not all admissible" if theorem.claims[1:] else "not admissible"
            )
            premises = [Node(self._spell(each)) for each in judgement.witness.premises]
            tree = [*premises, Node(self._spell(judgement.witness.conclusion), "", range(len(premises)))]
            derivable = "each premise has a derivation, and " if premises else ""
            yield f"In this instance, {derivable}the conclusion has no derivation."
            yield rf"\fit{{{write_tree(tree, self._package)}}}"
        elif judgement.holds:
            yield from self._write_statement(title, theorem.claims)
            yield rf"\emph{{Proof.}} {judgement.reason.capitalize()}."
        elif theorem.open_case:
            yield from self._write_statement(title, theorem.claims, "not known to be admissible")
            heading = f"No derivation was found for this case. {self._describe(theorem, theorem.open_case)}"
            yield from self._write_case(heading, theorem.open_case, ())
        else:
            yield from self._write_answer(title, judgement)


def _measure_width(step: Inference) -> int:
    return max(len(PRINTED.sequent("sequents", step.sequent)), sum(_measure_width(each) + 8 for each in step.above))
