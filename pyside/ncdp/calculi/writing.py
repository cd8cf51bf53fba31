"""Sequents and rules as text, with any signs."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from ncdp.rules.language.rule import Rule, Sequent, join_in_chains
from ncdp_translations.formula import Formula
from ncdp_translations.graph import render
from ncdp_translations.language import is_set_sign
from ncdp_translations.spelling import SYMBOLS, pieces, quote_name, space_own_sign

_MAX_TEXT = 2_000
_ASCII = {"and": " & ", "or": " | ", "xor": " xor ", "implies": " -> ", "iff": " <-> ", "not": "~"}


class Style(NamedTuple):
    signs: Mapping[str, str]
    turnstile: str
    arrow: str
    name: Callable[[str], str] = quote_name
    signed: tuple[str, str] = ("T ", "F ")
    word: str = "{}"
    own_sign: Callable[[str, int], str] = space_own_sign
    rests: tuple[str, str] = ("S", "S_T")

    def formula(self, formula: Formula, rule: Rule | None = None) -> str:
        """The `rule` knows the substitutions that some names stand for."""

        def spelled(node: Formula) -> Sequence[Formula | str]:
            if rule and node in rule.substitutions:
                base, old, new = rule.substitutions[node]
                return [*(("(", base, ")") if base.args else (base,)), "[", old, " := ", new, "]"]
            if is_set_sign(node.op):
                return [self.own_sign(node.op, 1), *node.args]
            return [self.name(node.name)] if node.name else pieces(node, self.signs, self.own_sign)

        return render(join_in_chains(formula), spelled, _MAX_TEXT if self.name is quote_name else None)

    def sequent(self, kind: str, sequent: Sequent, rule: Rule | None = None) -> str:
        left, right = ([self.formula(item, rule) for item in side] for side in sequent)
        if kind == "unsigned":
            return ", ".join(left)
        if kind == "tableau":
            return ", ".join(
                sign + item for sign, side in zip(self.signed, (left, right), strict=True) for item in side
            )
        return right[0] if kind == "rewriting" else f"{', '.join(left)} {self.turnstile} {', '.join(right)}".strip()

    def parts(self, kind: str, sequents: Sequence[Sequent], rule: Rule | None = None) -> list[str]:
        """Each of the sequents. If they are those of a rule that jumps, they say what is kept of the branch."""
        texts = [self.sequent(kind, sequent, rule) for sequent in sequents]
        if not (rule and rule.jumps):
            return texts
        return [f"{self.rests[n in rule.jumps]}, {text}".removesuffix(", ") for n, text in enumerate(texts, -1)]

    def step(self, kind: str, sequents: Sequence[Sequent], rule: Rule | None = None) -> str:
        """The first reduces to the others."""
        first, *others = self.parts(kind, sequents, rule)
        others = others or ([self.word.format("closed")] if kind in ("tableau", "unsigned") else [])
        return f"{first}  {self.arrow}  {' ;  '.join(others)}".strip() if others else first

    def condition(self, rule: Rule) -> str:
        absent = (f"{self.formula(p)}{self.word.format(' not in ')}{self.formula(x, rule)}" for p, x in rule.absences)
        new = (self.formula(letter) + self.word.format(" is new") for letter in rule.fresh)
        return self.word.format(" and ").join([*absent, *new])

    def rule(self, kind: str, rule: Rule) -> str:
        text = self.step(kind, [rule.conclusion, *rule.premises], rule)
        return f"{text}  where {self.condition(rule)}" if rule.absences or rule.fresh else text


TYPED = Style(_ASCII, "|-", "~>")
PRINTED = Style(SYMBOLS, "⊢", "~>")
