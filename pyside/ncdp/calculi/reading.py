"""From a file to a calculus."""

import os
import re
from dataclasses import replace
from functools import cache, lru_cache
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

from ncdp.basics.errors import InputError, ParseError
from ncdp.calculi.advice import doubts_about, find_context_like_capitals
from ncdp.calculi.calculus import CLOSURE, Calculus, equations
from ncdp.calculi.heading import CALCULI, DEFAULT_CALCULUS, KIND_WORDS, heading_of, list_words, read_logic
from ncdp.calculi.signs import choose_notation, with_built_in_rules
from ncdp.formats.signs import EQUALS
from ncdp.formats.source import Source, Syntax
from ncdp.logics.logic import Logic
from ncdp.logics.modal import MODAL
from ncdp.rules.language.parsing import (
    NO_HEADING,
    SEQUENTS,
    Notation,
    RuleReader,
    parse_rule,
)
from ncdp.rules.language.refusals import refuse_heading, refuse_rule
from ncdp.rules.language.rule import Rule, is_capital, rewrite_rule, stands_for_formulas
from ncdp.rules.language.statements import ARROW, Span, Statement, split_statements, without_comments
from ncdp.rules.language.tokens import spell_contexts_in_greek, tokenize_part
from ncdp.storage import dependencies
from ncdp.tasks.options import RulesValue
from ncdp_translations.formula import Formula, subformulas, tree_size
from ncdp_translations.language import USUAL
from ncdp_translations.spelling import TURNSTILE, symbol_of

MAX_RULES, MAX_NAMES, MAX_NODES = 200, 12, 100
MAX_SIGNED_RULES = 5_000
"""A tableau with sets as signs has a rule for each sign and connective."""
_MODULO_ORDER = ["modulo", "order"]
_BOOK_SIGNS = {
    "implies": (r" \supset ", r"⊃|\\supset"),
    "iff": (r" \equiv ", r"≡|\\equiv"),
    "not": (r"{\sim}", r"∼"),
}
"""For each connective, a sign in LaTeX, and how a file spells that."""


def source_of(rules: str) -> Source:
    """The text of a calculus that is given by a bundled name, as a file, or as that text itself."""
    if rules in CALCULI:
        return Source.of_file(CALCULI[rules])
    if os.path.exists(rules):  # noqa: PTH110 - pathlib raises on text that is too long for a file name
        dependencies.note(rules)
        return Source.of_file(Path(rules)).composed()
    if heading_of(rules) or ARROW.search(rules):
        return Source.of_text(rules, "<rules>").composed()
    raise InputError(f"{rules}: no such file; the bundled calculi are {', '.join(CALCULI)}")


def load_calculus(rules: RulesValue) -> Calculus:
    source = source_of(str(rules or DEFAULT_CALCULUS))
    if not heading_of(source.text):
        refuse_heading(source)
        raise source.error(0, NO_HEADING)
    logic = read_logic(source)
    return _read(replace(source, syntax=Syntax(language=logic.language)), logic)


@cache
def read_rules(text: str) -> tuple[Rule, ...]:
    """Rules for sequents that ncdp itself states, with the usual and the modal connectives."""
    source = replace(Source.of_text(text, "<rules>"), syntax=Syntax(language=MODAL))
    return tuple(parse_rule(source, statement, SEQUENTS) for statement in split_statements(source))


@lru_cache(maxsize=32)
def _read(source: Source, logic: Logic) -> Calculus:
    return _Reader(source, logic).calculus()


class _Reader:
    def __init__(self, source: Source, logic: Logic) -> None:
        self.source, self.text, self.logic = source, without_comments(source), logic
        heading = heading_of(source.text)
        assert heading
        options = [word.lower() for word in list_words(heading)[1:]]
        if options not in ([], _MODULO_ORDER):
            raise source.error(heading.end("kind"), f"'{heading['kind']}' is followed by one logic, and nothing else")
        self.kind, self.start = KIND_WORDS[heading["kind"].lower()], heading.start("kind")
        if self.kind == "rewriting" and not (logic.has_usual_laws and logic.language == USUAL):
            raise source.error(self.start, "a rewrite system has all the usual connectives, with their usual constants")
        self.statements = list(split_statements(source, heading.end()))
        self.order_offset = self.start if options else None
        self.contexts: set[str] = set()
        self.formulas: set[str] = set()
        self.definitions: dict[str, Rule] = {}
        self.offsets: dict[str, int] = {}

    def calculus(self) -> Calculus:
        for statement in self.statements:
            if statement.directive:
                self.obey(statement)
        written = [statement for statement in self.statements if not statement.directive]
        if not written:
            raise self.source.error(self.start, "the calculus has no rule yet")
        signs, notation = choose_notation(self.source, self.kind, self.logic, written)
        if len(written) > (most := MAX_SIGNED_RULES if signs == "sets" else MAX_RULES):
            raise self.source.error(written[most].start, f"a calculus may have {most:,} rules")
        if self.order_offset is not None and self.kind != "rewriting":
            raise self.source.error(self.order_offset, "'modulo order' is for a rewrite system")
        rules = tuple(self.rule(statement, notation) for statement in written)
        simplifies = any(rule.substitutions for rule in rules)
        plain = Calculus(Path(self.source.name).stem, self.kind, self.logic, rules, signs=signs)
        plain = replace(plain, spellings=self.find_spellings(written))
        if signs == "sets" and CLOSURE in self.offsets:
            raise self.source.error(self.offsets[CLOSURE], f"'{CLOSURE}' is built in: give this rule another name")
        self.require_declared_contexts(plain)
        calculus = self.with_definitions(
            replace(plain, is_modulo_order=self.order_offset is not None, simplifies=simplifies)
        )
        return with_built_in_rules(replace(calculus, warnings=tuple(doubts_about(calculus))))

    def find_spellings(self, statements: list[Statement]) -> dict[str, str]:
        """The signs of books that the rules are written with, where those are not ncdp's."""
        text = "\n".join(self.text[slice(*span)] for each in statements for span in (each.above, each.text) if span)
        found = {op: sign for op, (sign, pattern) in _BOOK_SIGNS.items() if re.search(pattern, text)}
        has_arrow = self.kind == "sequents" and not re.search(r"\|-|⊢|\\vdash", text)
        return found | ({TURNSTILE: r"\Rightarrow"} if has_arrow else {})

    def require_declared_contexts(self, calculus: Calculus) -> None:
        for rule in calculus.rules if self.kind == "sequents" else ():
            for name in (name for name in find_context_like_capitals(calculus, rule) if name not in self.formulas):
                remedy = f"add the line 'contexts {name}', or 'formulas {name}'"
                raise self.source.error(self.offsets[rule.name], f"{name} may be a context or one formula: {remedy}")

    def place(self, offset: int) -> str:
        return f"{self.source.name}:{self.source.line_of(offset)}"

    def obey(self, statement: Statement) -> None:
        """Carry out a directive."""
        word = statement.directive
        if word == "define":
            self.define(statement.text)
        elif word.startswith("connective"):
            return  # it is part of the logic
        elif word == "modulo":
            if self.text[statement.start : statement.text[1]].split() != _MODULO_ORDER:
                raise self.source.error(statement.start, "expected 'modulo order'")
            self.order_offset = statement.start
        elif word.startswith(("context", "formula")):
            *tokens, end = spell_contexts_in_greek(tokenize_part(self.source, statement.text))
            for kind, name, offset in [token for token in tokens if token[0] != "comma"] or [end]:
                if kind != "atom" or not stands_for_formulas(name) or self.kind != "sequents":
                    raise self.source.error(offset, "contexts are for sequents, and have capitals: 'contexts G D'")
                (self.contexts if word.startswith("context") else self.formulas).add(name)
        else:
            raise self.source.error(statement.start, f"'{word}' is for TR-VLD's rules; a calculus lists all of its own")

    def define(self, span: Span) -> None:
        start, end = span
        if not (equals := EQUALS.search(self.text, start, end)):
            raise self.source.error(start, "a definition has the form 'define A <-> B = (A -> B) & (B -> A)'")
        reader = RuleReader(self.source)
        parts = tokenize_part(self.source, (start, equals.start())), tokenize_part(self.source, (equals.end(), end))
        left, right = map(reader.formula, parts)
        offset = parts[0][0][2]
        if left.op == "atom" or not all(map(is_capital, left.args)) or len(set(left.args)) < len(left.args):
            raise self.source.error(
                offset, "a definition is of one connective on different capitals, such as 'A <-> B'"
            )
        if left.op in self.definitions:
            raise self.source.error(offset, f"this is defined already, at {self.definitions[left.op].place}")
        for name, at in reader.offsets.items():
            if name not in left.args:
                raise self.source.error(at, "the right side of a definition has only the capitals of its left")
        self.definitions[left.op] = rewrite_rule(_definition_name(left.op), left, right, self.place(offset))
        self.offsets[_definition_name(left.op)] = offset

    def rule(self, statement: Statement, notation: Notation) -> Rule:
        try:
            rule = parse_rule(self.source, statement, notation, self.contexts)
        except ParseError:
            if self.kind != "tableau":
                refuse_rule(self.source, statement)
            raise
        if rule.substitutions and not (self.logic.has_usual_laws and self.logic.language == USUAL):
            cause = "substitution simplifies constants away, so it needs all the usual connectives and their laws"
            raise self.source.error(statement.start, cause)
        if rule.fresh and self.kind != "sequents":
            raise self.source.error(statement.start, "only a rule for sequents can take a new atom")
        if rule.name in self.offsets:
            earlier = self.place(self.offsets[rule.name])
            raise self.source.error(statement.start, f"there is a rule '{rule.name}' already, at {earlier}")
        self.offsets[rule.name] = statement.start
        if len(rule.names) > MAX_NAMES or max(map(tree_size, rule.patterns()), default=0) > MAX_NODES:
            limits = f"a rule may have {MAX_NAMES} names, and formulas of {MAX_NODES} nodes"
            raise self.source.error(statement.start, limits)
        return rule

    def with_definitions(self, calculus: Calculus) -> Calculus:
        """A rewrite system works on the formula as it was typed, so it has only the definitions that it states."""
        mentioned = _connectives_in([pattern for rule in calculus.rules for pattern in rule.patterns()])
        mentioned |= {"true"} if calculus.simplifies else set()
        definitions = dict(self.definitions)
        try:
            order = _in_order(definitions)
        except CycleError as error:
            raise self.source.error(
                self.offsets[_definition_name(error.args[1][0])], "this definition rests on itself"
            ) from None
        mentioned |= {"not"} if calculus.signs == "none" and "false" not in mentioned else set()
        for left, right in _list_usual_definitions(self.logic) if self.kind != "rewriting" else ():
            if left.op not in mentioned and left.op not in definitions:
                usual = definitions | {left.op: rewrite_rule(_definition_name(left.op), left, right)}
                try:
                    order, definitions = _in_order(usual), usual
                except CycleError:  # the file defines another connective by this one
                    continue
        for op in order:
            expanded = definitions[op].map_patterns(calculus.expand)
            calculus = replace(calculus, definitions={**calculus.definitions, op: expanded})
        return replace(calculus, rules=tuple(rule.map_patterns(calculus.expand) for rule in calculus.rules))


def _list_usual_definitions(logic: Logic) -> list[tuple[Formula, Formula]]:
    """The logic's definitions that keep to the calculus's connectives."""
    listed = [*logic.definitions.values(), *equations(logic.usual_definitions, MODAL)]
    return [pair for pair in listed if not any(map(logic.language.find_fault, pair))]


def _definition_name(op: str) -> str:
    return f"define {symbol_of(op)}"


def _connectives_in(patterns: list[Formula]) -> set[str]:
    return {node.op for pattern in patterns for node in subformulas(pattern)}


def _in_order(definitions: dict[str, Rule]) -> list[str]:
    """Each after those that it uses."""
    uses = {op: _connectives_in([rule.sides[1]]) & definitions.keys() for op, rule in definitions.items()}
    return list(TopologicalSorter(uses).static_order())
