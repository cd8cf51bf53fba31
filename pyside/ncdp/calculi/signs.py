"""The signs of a tableau: which kind a file has, the rules that go without saying, and the tableau of a matrix."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Literal

from ncdp.calculi.calculus import CLOSURE, Calculus
from ncdp.calculi.kinds import KINDS
from ncdp.calculi.writing import TYPED
from ncdp.formats.source import Source
from ncdp.logics.logic import Logic
from ncdp.rules.language.parsing import UNSIGNED_FORMULAS, Notation, SetSigns
from ncdp.rules.language.rule import Rule, Sequent, is_capital
from ncdp.rules.language.statements import Statement, without_comments
from ncdp_translations.formula import apply_sign, atom
from ncdp_translations.language import apply_set_sign, values_in_sign

_ITEM = r"(?:^|[,;⇝↝⤳]|~>)\s*"
_SIGNED = re.compile(_ITEM + r"[TF](?:\s*[:(¬□◇\[]|\s*~(?!>)|\s*<>|\s+[\w⊥⊤!\\])", re.MULTILINE)
_SET = re.compile(_ITEM + r"\\?\{", re.MULTILINE)
_ANY = atom("A")
_LETTERS = "ABCDEGHIJKLM"


def choose_notation(
    source: Source, kind: str, logic: Logic, rules: Sequence[Statement]
) -> tuple[Literal["TF", "none", "sets"], Notation]:
    """The signs that the rules of a file have, and how they are read."""
    notation = KINDS[kind].notation
    spans = (span for rule in rules for span in (rule.above, rule.text) if span)
    text = "\n".join(without_comments(source)[start:end] for start, end in spans)
    if kind == "tableau" and logic.values and _SET.search(text):
        return "sets", notation._replace(set_signs=SetSigns(logic.values, logic.designated))
    if kind != "tableau" or _SIGNED.search(text):
        return "TF", notation
    if "not" not in logic.language.usual or not (logic.is_boolean or logic.modalities):
        raise source.error(rules[0].start, f"a tableau for the logic {logic} needs signs, as in 'T A & B ~> T A, T B'")
    return "none", UNSIGNED_FORMULAS


def with_built_in_rules(calculus: Calculus) -> Calculus:
    """The calculus with what a tableau for a matrix need not state.

    With T and F, that is their clash. With sets, a sign that no rule takes apart is split into its values.
    """
    if calculus.kind != "tableau" or not calculus.logic.values:
        return calculus
    if calculus.signs == "TF":
        is_stated = any(map(_is_clash, calculus.rules)) or CLOSURE in calculus.rule_names
        clash = Rule(CLOSURE, Sequent((_ANY,), (_ANY,)), ())
        return calculus if is_stated else replace(calculus, rules=(clash, *calculus.rules))
    matched = {item.op for rule in calculus.rules if rule.premises for item in rule.conclusion.left}
    unmatched = [op for op in list_set_signs(calculus) if op not in matched and len(values_in_sign(op)) > 1]
    return replace(calculus, rules=(*calculus.rules, *map(_split_sign, unmatched)))


def _is_clash(rule: Rule) -> bool:
    left, right = rule.conclusion
    return not rule.premises and len(left) == 1 and left == right and is_capital(left[0])


def _split_sign(op: str) -> Rule:
    branches = tuple(Sequent((apply_set_sign([value], _ANY),), ()) for value in values_in_sign(op))
    return Rule(f"split {op}", Sequent((apply_sign(op, (_ANY,)),), ()), branches)


def list_set_signs(calculus: Calculus) -> list[str]:
    """The signs that can come onto a branch."""
    start = calculus.start(calculus.logic.ask_consequence([_ANY], [_ANY]))
    branches = (start, *(premise for rule in calculus.rules for premise in rule.premises))
    return list(dict.fromkeys(item.op for branch in branches for item in branch.left))


def write_tableau(logic: Logic, name: str) -> str:
    """The rules file of a tableau for a matrix. Its heading calls the logic by this name."""
    rules = sorted(_make_rules(logic), key=lambda rule: len(rule.premises))
    width = max((len(rule.name) for rule in rules), default=0) + 1
    lines = (f"{rule.name + ':':{width}}  {TYPED.rule('unsigned', rule)}" for rule in rules)
    remarks = (
        "# Generated from the tables. A sign is a set of values, one of which its formula has.",
        "# A branch closes when the signs of a formula have nothing in common.",
    )
    return with_logic_named("\n".join(["tableau", *remarks, "", *lines, ""]), name)


def with_logic_named(tableau: str, name: str) -> str:
    """The text of a generated tableau, whose heading calls its logic by this name."""
    word = name if re.fullmatch(r"[\w./-]+", name) else f'"{name}"'
    return f"tableau {word}\n" + tableau.partition("\n")[2]


def _make_rules(logic: Logic) -> Iterator[Rule]:
    """A rule for each sign and connective, unless the formula has that sign whatever its operands are."""
    arities = logic.language.arities
    letters = [atom(letter) for letter in _LETTERS if letter not in arities]

    def make_branch(case: Sequence[tuple[str, ...]]) -> Sequent:
        pairs = zip(case, letters, strict=False)
        return Sequent(tuple(apply_set_sign(sign, letter) for sign, letter in pairs if sign != logic.values), ())

    def make_rule(op: str, sign: tuple[str, ...], cases: Sequence[Sequence[tuple[str, ...]]]) -> Rule:
        matched = apply_set_sign(sign, apply_sign(op, tuple(letters[: arities[op]])))
        name = matched.op + TYPED.signs.get(op, op).strip().removesuffix("(")
        return Rule(name, Sequent((matched,), ()), tuple(map(make_branch, cases)))

    rules = (make_rule(*each) for each in logic.list_tableau_rules())
    return (rule for rule in rules if all(premise.items for premise in rule.premises))
