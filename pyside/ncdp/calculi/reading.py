"""From a file to a calculus."""

import os
import re
from dataclasses import replace
from functools import lru_cache
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

from ncdp.basics.errors import InputError
from ncdp.calculi.advice import doubts_about, find_context_like_capitals
from ncdp.calculi.calculus import Calculus, equations
from ncdp.calculi.heading import CALCULI, DEFAULT_CALCULUS, KIND_WORDS, heading_of
from ncdp.calculi.kinds import KINDS
from ncdp.formats.source import Source
from ncdp.logics import LOGICS
from ncdp.rules.language.parsing import (
    NO_HEADING,
    RuleReader,
    parse_rule,
    spell_contexts_in_greek,
    tokenize_part,
)
from ncdp.rules.language.rule import Rule, is_capital, rewrite_rule, stands_for_formulas
from ncdp.rules.language.statements import ARROW, Span, Statement, split_statements, without_comments
from ncdp.storage import dependencies
from ncdp.tasks.options import RulesValue
from ncdp_translations.formula import Formula, Op, subformulas, tree_size
from ncdp_translations.spelling import SYMBOLS

MAX_RULES, MAX_NAMES, MAX_NODES = 200, 12, 100
_USUAL = "true = false -> false; ~A = A -> false; A <-> B = (A -> B) & (B -> A); A xor B = ~(A <-> B)"
_EQUALS = re.compile(r":=|(?<![<=|!>])=(?![=>])")
_MODULO_ORDER = ["modulo", "order"]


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
    return _read(source_of(str(rules or DEFAULT_CALCULUS)))


@lru_cache(maxsize=32)
def _read(source: Source) -> Calculus:
    return _Reader(source).calculus()


class _Reader:
    def __init__(self, source: Source) -> None:
        self.source, self.text = source, without_comments(source)
        heading = heading_of(source.text)
        if not heading:
            raise source.error(0, NO_HEADING)
        logic, *options = heading["words"].lower().split() or [""]
        if logic not in LOGICS or options not in ([], _MODULO_ORDER):
            raise source.error(heading.end("kind"), f"'{heading['kind']}' is followed by {' or '.join(LOGICS)}")
        self.kind, self.logic, self.start = KIND_WORDS[heading["kind"].lower()], LOGICS[logic], heading.start("kind")
        self.statements = list(split_statements(source, heading.end()))
        self.order_offset = self.start if options else None
        self.contexts: set[str] = set()
        self.formulas: set[str] = set()
        self.definitions: dict[Op, Rule] = {}
        self.offsets: dict[str, int] = {}

    def calculus(self) -> Calculus:
        for statement in self.statements:
            if statement.directive:
                self.obey(statement)
        written = [statement for statement in self.statements if not statement.directive]
        if not written:
            raise self.source.error(self.start, "the calculus has no rule yet")
        if len(written) > MAX_RULES:
            raise self.source.error(written[MAX_RULES].start, f"a calculus may have {MAX_RULES} rules")
        if self.order_offset is not None and self.kind != "rewriting":
            raise self.source.error(self.order_offset, "'modulo order' is for a rewrite system")
        rules = tuple(map(self.rule, written))
        simplifies = any(rule.substitutions for rule in rules)
        plain = Calculus(Path(self.source.name).stem, self.kind, self.logic, rules)
        self.require_declared_contexts(plain)
        calculus = self.with_definitions(
            replace(plain, is_modulo_order=self.order_offset is not None, simplifies=simplifies)
        )
        return replace(calculus, warnings=tuple(doubts_about(calculus)))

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
        if not (equals := _EQUALS.search(self.text, start, end)):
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

    def rule(self, statement: Statement) -> Rule:
        rule = parse_rule(self.source, statement, KINDS[self.kind].notation, self.contexts)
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
        for left, right in equations(_USUAL) if self.kind != "rewriting" else ():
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


def _definition_name(op: Op) -> str:
    return f"define {SYMBOLS[op].strip()}"


def _connectives_in(patterns: list[Formula]) -> set[Op]:
    return {node.op for pattern in patterns for node in subformulas(pattern)}


def _in_order(definitions: dict[Op, Rule]) -> list[Op]:
    """Each after those that it uses."""
    uses = {op: _connectives_in([rule.sides[1]]) & definitions.keys() for op, rule in definitions.items()}
    return list(TopologicalSorter(uses).static_order())
