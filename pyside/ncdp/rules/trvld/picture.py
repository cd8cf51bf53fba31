"""TR-VLD's steps as a chain of formulas, each with the part that the next rule rewrites in red."""

import re
from collections.abc import Sequence

from ncdp.rules.terms.nodes import Node, members
from ncdp.rules.trvld.procedure import Derivation, Observer
from ncdp.rules.trvld.selection import name_case
from ncdp.rules.vocabulary.ruleset import StepRule
from ncdp.views.graphs import GREEN, GREY, RED, Graph, markup, printable, wrap_text
from ncdp_translations.formula import Formula, substitute
from ncdp_translations.graph import render
from ncdp_translations.notation import symbolic
from ncdp_translations.spelling import SYMBOLS, pieces, quote_name

_MAX_STEPS, _MAX_TEXT, _WIDTH = 60, 600, 80
_OPEN, _CLOSE = "\n", "\r"
"""No atom's name has these."""


def _marked_lines(whole: Formula, part: Formula) -> list[str]:
    def marking(node: Formula) -> Sequence[Formula | str]:
        return [_OPEN, *pieces(node, SYMBOLS), _CLOSE] if node is part else pieces(node, SYMBOLS)

    lines, width = [""], 0
    for index, run in enumerate(re.split(f"[{_OPEN}{_CLOSE}]", render(whole, marking, _MAX_TEXT))):
        is_marked, text = bool(index % 2), printable(run)
        while text:
            if width == _WIDTH:
                lines, width = [*lines, ""], 0
            piece, text = text[: _WIDTH - width], text[_WIDTH - width :]
            spaced = markup(piece).replace(" ", "&#160;")
            lines[-1] += f'<FONT COLOR="#c4241b"><U>{spaced}</U></FONT>' if is_marked else spaced
            width += len(piece)
    return lines


class _Chain(Observer):
    def __init__(self, derivation: Derivation) -> None:
        self.store, self.graph = derivation.store, Graph()
        self.current = self.store.formula(derivation.root)
        self.last: tuple[str, str] | None = None
        self.hidden = 0

    def link(self, node: str, label: str = "") -> None:
        if self.last:
            self.graph.edge(self.last[0], node, self.last[1])
        self.last = node, label

    def on_rule(self, rule: StepRule, before: Node, after: Node, variable: int) -> None:
        if self.graph.size >= _MAX_STEPS:
            self.hidden += 1
            return
        store, old = self.store, self.store.formula(before)
        sets = (
            ", ".join(symbolic(store.literal(one), 100) for one in members(s)) for s in (before.delta0, before.delta1)
        )
        deltas = map(markup, wrap_text("red part: Δ0 = {{{}}}, Δ1 = {{{}}}".format(*sets)))
        label = "<BR/>".join(
            [*_marked_lines(self.current, old), f'<FONT COLOR="#57606a">{"<BR/>".join(deltas)}</FONT>']
        )
        on = f" on {quote_name(store.name(variable))}" if variable else ""
        step = name_case(store, rule.step, before, variable) or rule.step
        self.link(self.graph.add_marked_up_node(label, "shape=box"), f"step {step}, {rule.name}{on}")
        self.current = substitute(self.current, {old: store.formula(after)})

    def on_formula(self, step: int, root: Node) -> None:
        if not self.hidden:
            self.current = self.store.formula(root)


def derivation_graph(derivation: Derivation) -> Graph:
    derivation.observer = chain = _Chain(derivation)
    valid = derivation.run()
    if chain.hidden:
        chain.link(chain.graph.node([f"{chain.hidden:,} more steps"], fill=GREY))
    chain.link(
        chain.graph.node(["⊤, so it is valid" if valid else "⊥, so it is not valid"], fill=GREEN if valid else RED)
    )
    return chain.graph
