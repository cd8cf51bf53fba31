"""From a file to a calculus."""

import os
import re
from dataclasses import replace
from functools import lru_cache
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

from ncdp.errors import InputError
from ncdp.formats.calculus_heading import CALCULI, DEFAULT_CALCULUS, NO_HEADING, heading_of
from ncdp.formats.source import Source
from ncdp.in_memory import RulesValue
from ncdp.options import LOGICS
from ncdp.rules.calculi.advice import doubts_about, like_contexts
from ncdp.rules.calculi.notation import RuleReader, require_clear_constants, tokens_in
from ncdp.rules.calculi.patterns import is_capital, stands_for_formulas
from ncdp.rules.calculi.statements import ARROW, Span, Statement, statements, without_comments
from ncdp.rules.calculi.syntax import Absence, Calculus, Kind, Rule, Sequent, Substitution, equations, rewrite_rule
from ncdp.storage import dependencies
from ncdp_translations.formula import Formula, Op, conjunction, subformulas, tree_size
from ncdp_translations.spelling import SYMBOLS

MAX_RULES, MAX_NAMES, MAX_NODES = 200, 12, 100
_KINDS: dict[str, Kind] = {"s": "sequents", "t": "tableau", "r": "rewriting"}
_USUAL = "true = false -> false; ~A = A -> false; A <-> B = (A -> B) & (B -> A); A xor B = ~(A <-> B)"
_DIRECTIVE = re.compile(r"(contexts?|formulas?|define|modulo|use|remove|order)\b(?!\s*(?:[,|&]|->))")
_EQUALS = re.compile(r":=|(?<![<=|!>])=(?![=>])")
_WHERE = re.compile(r"\bwhere\b")
_MODULO_ORDER = ["modulo", "order"]


def source_of(rules: str) -> Source:
    """`rules` is a bundled calculus, a file, or the text of one."""
    if rules in CALCULI:
        return Source.of_file(Path(__file__).parent.with_name("sets") / f"{rules}.rules")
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
        self.kind, self.logic, self.start = _KINDS[heading["kind"][0].lower()], logic, heading.start("kind")
        self.statements = list(statements(source, heading.end()))
        self.order_offset = self.start if options else None
        self.contexts: set[str] = set()
        self.formulas: set[str] = set()
        self.definitions: dict[Op, Rule] = {}
        self.offsets: dict[str, int] = {}

    def calculus(self) -> Calculus:
        written = [statement for statement in self.statements if not self.obeyed(statement)]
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
            for name in (name for name in like_contexts(calculus, rule) if name not in self.formulas):
                remedy = f"add the line 'contexts {name}', or 'formulas {name}'"
                raise self.source.error(self.offsets[rule.name], f"{name} may be a context or one formula: {remedy}")

    def place(self, offset: int) -> str:
        return f"{self.source.name}:{self.source.line_of(offset)}"

    def obeyed(self, statement: Statement) -> bool:
        """Whether it is a directive."""
        start, end = statement.text
        directive = None if statement.name or statement.above else _DIRECTIVE.match(self.text, start, end)
        if not directive:
            return False
        if directive[1] == "define":
            self.define((directive.end(), end))
        elif directive[1] == "modulo":
            if self.text[start:end].split() != _MODULO_ORDER:
                raise self.source.error(start, "expected 'modulo order'")
            self.order_offset = start
        elif directive[1].startswith(("context", "formula")):
            names = [token for token in tokens_in(self.source, (directive.end(), end))[:-1] if token[0] != "comma"]
            for kind, name, offset in names or [("end", "", end)]:
                if kind != "atom" or not stands_for_formulas(name) or self.kind != "sequents":
                    raise self.source.error(offset, "contexts are for sequents, and have capitals: 'contexts G D'")
                (self.contexts if directive[1].startswith("context") else self.formulas).add(name)
        else:
            raise self.source.error(start, f"'{directive[1]}' is for TR-VLD's rules; a calculus lists all of its own")
        return True

    def define(self, span: Span) -> None:
        start, end = span
        if not (equals := _EQUALS.search(self.text, start, end)):
            raise self.source.error(start, "a definition has the form 'define A <-> B = (A -> B) & (B -> A)'")
        reader = RuleReader(self.source, ())
        parts = tokens_in(self.source, (start, equals.start())), tokens_in(self.source, (equals.end(), end))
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
        """Without a name, it is named by its text."""
        reader, (start, end) = RuleReader(self.source, self.contexts), statement.text
        where = _WHERE.search(self.text, start, end)
        matching, reduced = self.parts(statement, (start, where.start() if where else end))
        read = {"sequents": reader.sequent, "tableau": reader.signed, "rewriting": reader.alone}[self.kind]
        first, *others = reader.branches(tokens_in(self.source, matching))
        if others:
            raise self.source.error(first[-1][2], "';' separates branches, and what a rule matches has none")
        conclusion, premises = read(first), []
        branches = reader.branches(tokens_in(self.source, reduced)) if reduced else []
        if self.kind == "rewriting" and len(branches) > 1:
            raise self.source.error(branches[0][-1][2], "';' separates branches, and a rewrite rule has none")
        if self.kind == "rewriting" or [[token[1] for token in branch[:-1]] for branch in branches] != [["closed"]]:
            for branch in branches:
                if len(branch) == 1 and self.kind != "rewriting":
                    raise self.source.error(branch[0][2], "a branch is missing here; if there is none, write 'closed'")
                premises.append(read(branch))
        name = statement.name or " ".join(self.text[statement.start : end].split())
        if name in self.offsets:
            raise self.source.error(
                statement.start, f"there is a rule '{name}' already, at {self.place(self.offsets[name])}"
            )
        self.offsets[name] = statement.start
        rule = Rule(name, conclusion, tuple(premises), substitutions=dict(reader.substitutions))
        absences = reader.absences((where.end(), end)) if where else []
        reader.require_known_names(conclusion, rule.names)
        if len(rule.names) > MAX_NAMES or max(map(tree_size, rule.patterns()), default=0) > MAX_NODES:
            raise self.source.error(
                statement.start, f"a rule may have {MAX_NAMES} names, and formulas of {MAX_NODES} nodes"
            )
        said = conclusion.formula()
        reduced_to = (each.formula() | said if self.kind == "tableau" else each.formula() for each in premises)
        require_clear_constants(self.source, statement.start, said, conjunction(reduced_to))
        details = frozenset(reader.contexts), reader.substitutions, tuple(absences)
        return Rule(name, conclusion, tuple(premises), *details, self.place(statement.start), statement.remark)

    def parts(self, statement: Statement, text: Span) -> tuple[Span, Span | None]:
        """What it matches, and what that reduces to. As in books, sequents reduce upwards and all else downwards."""
        above = statement.above
        arrows = list(ARROW.finditer(self.text, above[0] if above else text[0], text[1]))
        if len(arrows) > (0 if above else 1):
            raise self.source.error(arrows[-1].start(), "a rule has one '~>', or else a line")
        if above and not self.text[slice(*text)].strip():
            raise self.source.error(text[0], "something must stand below the line")
        if above and self.kind == "sequents":
            return text, above if self.text[slice(*above)].strip() else None
        if above:
            return above, text
        if not arrows and self.kind != "sequents":
            example = "T A, F A ~> closed" if self.kind == "tableau" else "~~A ~> A"
            raise self.source.error(statement.start, f"a rule has one '~>', as in '{example}'")
        return ((text[0], arrows[0].start()), (arrows[0].end(), text[1])) if arrows else (text, None)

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
            calculus = replace(calculus, definitions={**calculus.definitions, op: _expanded(definitions[op], calculus)})
        return replace(calculus, rules=tuple(_expanded(rule, calculus) for rule in calculus.rules))


def _definition_name(op: Op) -> str:
    return f"define {SYMBOLS[op].strip()}"


def _connectives_in(patterns: list[Formula]) -> set[Op]:
    return {node.op for pattern in patterns for node in subformulas(pattern)}


def _in_order(definitions: dict[Op, Rule]) -> list[Op]:
    """Each after those that it uses."""
    uses = {op: _connectives_in([rule.sides[1]]) & definitions.keys() for op, rule in definitions.items()}
    return list(TopologicalSorter(uses).static_order())


def _expanded(rule: Rule, calculus: Calculus) -> Rule:
    def in_sequent(sequent: Sequent) -> Sequent:
        return Sequent(*(tuple(map(calculus.expanded, side)) for side in sequent))

    return replace(
        rule,
        conclusion=in_sequent(rule.conclusion),
        premises=tuple(map(in_sequent, rule.premises)),
        substitutions={name: Substitution(*map(calculus.expanded, each)) for name, each in rule.substitutions.items()},
        absences=tuple(Absence(letter, calculus.expanded(place)) for letter, place in rule.absences),
    )
