"""Propositional TPTP: `fof`, `cnf`, `tff`, `thf`, `tcf` and `include`, after the TPTP syntax BNF."""

import os
import re
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path

from ncdp.formats.problem import Problem, change_problem, with_nothing_to_ask
from ncdp.formats.source import QUOTED, UNCLOSED, Source, describe
from ncdp.formats.stand_ins import with_original_names
from ncdp_translations.formula import FALSE, TRUE, Formula, atom, conjunction, iff, implies, junction, xor

MAX_INCLUDE_DEPTH = 100
_MAX_COPIES = 2
"""Further copies of an include add nothing. The second is kept, since a proof of `A & A` is no proof of `A`."""
_SKIPPED = r"\s+|[%#].*|/\*(?s:.*?)\*/"
_TOKEN = re.compile(rf"{_SKIPPED}|(?P<token>\$*\w+|{QUOTED}|<=>|<~>|=>|<=|~\||~&|!=|{UNCLOSED}|.)")
_QUOTED = re.compile(QUOTED)
_START = re.compile(rf"(?:{_SKIPPED})*+(?:fof|cnf|tff|thf|tcf|tpi|include)\s*\(")
_BINARY: dict[str, Callable[[Formula, Formula], Formula]] = {
    "=>": implies,
    "<=": lambda left, right: implies(right, left),
    "<=>": iff,
    "<~>": xor,
    "~|": lambda left, right: ~(left | right),
    "~&": lambda left, right: ~(left & right),
}
_ASSUMED_ROLES = frozenset(
    {"axiom", "hypothesis", "definition", "assumption", "lemma", "theorem", "corollary", "plain"}
    | {"negated_conjecture", "interpretation", "fi_predicates"}
)


@dataclass(frozen=True)
class _Statement:
    name: str
    role: str
    formula: Formula

    @property
    def is_conjecture(self) -> bool:
        return self.role == "conjecture"


@dataclass(slots=True)
class _Group:
    """The operands read so far inside one pair of brackets."""

    operands: list[Formula] = field(default_factory=list)
    connective: str = ""
    negations: int = 0
    equality: str = ""
    """The `=` or `!=` after the last operand, which binds tighter than any connective."""
    before: tuple[Formula, str] | None = None
    """The left side and the sign of a binary connective. `operands` are then those of its right side."""

    def add(self, operand: Formula) -> None:
        for _ in range(self.negations):
            operand = ~operand
        if self.equality:
            operand = (iff if self.equality == "=" else xor)(self.operands.pop(), operand)
        self.negations, self.equality = 0, ""
        self.operands.append(operand)

    def formula(self) -> Formula:
        chain = junction("and" if self.connective == "&" else "or", self.operands)
        return _BINARY[self.before[1]](self.before[0], chain) if self.before else chain


def looks_like_tptp(text: str) -> bool:
    return bool(_START.match(text))


def read_tptp(source: Source) -> Problem:
    """Read a TPTP file.

    With conjectures it is `axioms => conjectures`, and otherwise the conjunction of all its formulas.
    """
    shared = _Shared()
    statements, warnings = _Reader(source, (), shared).statements(), shared.warnings
    axioms = [statement.formula for statement in statements if not statement.is_conjecture]
    goals = [statement.formula for statement in statements if statement.is_conjecture]
    if goals:
        problem = Problem(implies(conjunction(axioms), conjunction(goals)) if axioms else conjunction(goals))
    else:
        problem = Problem(conjunction(axioms), "sat")
        problem = change_problem(
            problem, has_negated_conjecture=any(s.role == "negated_conjecture" for s in statements)
        )
    if not statements:
        problem = with_nothing_to_ask(problem, "The file holds no formula")
        warnings.append(source.warning("the file holds no formula, so it is read as true"))
    premises = tuple(statement.name for statement in statements if not statement.is_conjecture)
    problem = change_problem(problem, warnings=tuple(warnings), declared=tuple(shared.declared), premises=premises)
    return with_original_names(change_problem(problem, files=tuple(shared.included)), source, "%")


class _Included:
    """An included file's distinct statements."""

    def __init__(self, statements: list[_Statement]) -> None:
        self.statements = list(dict.fromkeys(statements))
        self.places: dict[str, list[int]] = {}
        for place, statement in enumerate(self.statements):
            self.places.setdefault(statement.name, []).append(place)

    def named(self, names: Iterable[str]) -> list[_Statement]:
        return [
            self.statements[place] for place in sorted(place for name in names for place in self.places.get(name, ()))
        ]


@dataclass
class _Shared:
    """What the readers of a file and of those that it includes have found."""

    included: dict[Path, _Included] = field(default_factory=dict)
    declared: dict[str, None] = field(default_factory=dict)
    types: set[str] = field(default_factory=set)  # the names of the declarations
    warnings: list[str] = field(default_factory=list)


class _Reader:
    def __init__(self, source: Source, including: tuple[Path, ...], shared: _Shared) -> None:
        self.source, self.shared = source, shared
        self.including = (*including, source.path.resolve()) if source.path else including
        self.inclusions: Counter[object] = Counter()
        self.bound: set[str] = set()
        self.tokens = [(match[0], match.start()) for match in _TOKEN.finditer(source.text) if match.lastgroup]
        self.tokens.append(("", len(source.text.rstrip())))
        self.at = 0

    def peek(self) -> str:
        return self.tokens[self.at][0]

    def take(self) -> tuple[str, int]:
        text, offset = self.tokens[self.at]
        if text.startswith("/*"):
            raise self.source.error(offset, "this comment is never closed")
        if text.startswith(("'", "‘", '"', "“")) and not _QUOTED.fullmatch(text):
            raise self.source.error(offset, "this quote is not closed on its line")
        self.at += bool(text)
        return text, offset

    def expect(self, *texts: str) -> str:
        text, offset = self.take()
        if text not in texts:
            wanted = " or ".join(map(describe, texts))
            raise self.source.error(offset, f"expected {wanted}, found {describe(text)}")
        return text

    def name(self) -> str:
        text, offset = self.take()
        if len(text) > 1 and text[0] in "'‘":
            return self.source.unquote(offset, text)
        if not text[:1].isalnum():
            raise self.source.error(offset, f"expected a name, found {describe(text)}")
        return text

    def statements(self) -> list[_Statement]:
        found: list[_Statement] = []
        while self.peek():
            keyword = self.expect("fof", "cnf", "tff", "thf", "tcf", "include")
            self.expect("(")
            found += self.include() if keyword == "include" else self.annotated_formula()
            self.expect(".")
        return found

    def annotated_formula(self) -> list[_Statement]:
        """A declaration gives no statement. Subroles, as in `axiom-local`, and annotations are skipped."""
        name = self.name()
        self.expect(",")
        role, offset = self.take()
        if role not in ("conjecture", "type", *_ASSUMED_ROLES):
            raise self.source.error(offset, f"expected a role such as axiom or conjecture, found {describe(role)}")
        if self.expect(",", "-") == "-":
            self.skip_past(",", "the subrole is")
        found = self.declaration(name) if role == "type" else [_Statement(name, role, self.formula())]
        if self.expect(")", ",") == ",":
            self.skip_past(")", "the annotations are")
        return found

    def skip_past(self, closer: str, what: str) -> None:
        depth = 0
        while True:
            text, offset = self.take()
            if not text:
                raise self.source.error(offset, f"{what} never closed")
            if text == closer and not depth:
                return
            depth += (text in "([") - (text in ")]")

    def declaration(self, label: str) -> list[_Statement]:
        """Read the declaration `p: $o`, which may stand in any number of brackets."""
        brackets = 0
        while self.peek() == "(":
            brackets += bool(self.take())
        name = self.name()
        self.expect(":")
        while self.peek() == "(":
            brackets += bool(self.take())
        sort, offset = self.take()
        if sort != "$o" or self.peek() not in (")", ","):
            raise self.source.error(
                offset, f"{describe(name)} is not of the type $o, so it is outside propositional logic"
            )
        for _ in range(brackets):
            self.expect(")")
        self.shared.declared[name] = None
        self.shared.types.add(label)
        return []

    def formula(self) -> Formula:
        groups = [_Group()]
        self.bound.clear()
        while True:
            text, offset = self.take()
            if text == "~":
                groups[-1].negations += 1
            elif text in ("!", "?"):
                self.bound.update(self.names())  # a use of the variables is refused in `atom`, so they bind nothing
                self.expect(":")
            elif text == "(":
                groups.append(_Group())
            else:
                groups[-1].add(self.atom(text, offset))
                while not self.connective(groups[-1]):
                    formula = groups.pop().formula()
                    if not groups:
                        return formula
                    self.expect(")")
                    groups[-1].add(formula)

    def connective(self, group: _Group) -> bool:
        text, offset = self.tokens[self.at]
        if text in ("=", "!="):
            left = group.operands[-1]
            while left.op == "not":
                left = left.args[0]
            if not self.shared.declared or (left.name and left.name not in self.shared.declared):
                raise self.source.error(offset, "equality is outside propositional logic, unless it is of the type $o")
            group.equality = self.take()[0]
            return True
        if text not in _BINARY and text not in ("&", "|"):
            return False
        earlier = group.before[1] if group.before else ""
        clash = earlier if text in _BINARY else group.connective if group.connective != text else ""
        if clash:
            raise self.source.error(offset, f"TPTP needs brackets between '{clash}' and '{text}'")
        if (other := group.connective if text in _BINARY else earlier) and not self.shared.warnings:
            chain = other if text in _BINARY else text
            lack = (
                f"line {self.source.line_of(offset)} lacks the brackets that TPTP needs between '{other}' and '{text}'"
            )
            self.shared.warnings.append(self.source.warning(f"{lack}; '{chain}' is read as binding more tightly"))
        if self.take()[0] in _BINARY:
            group.before, group.operands, group.connective = (group.formula(), text), [], ""
        else:
            group.connective = text
        return True

    def atom(self, text: str, offset: int) -> Formula:
        if text in ("$true", "$false"):
            return TRUE if text == "$true" else FALSE
        is_quoted = len(text) > 1 and text[0] in "'‘"
        if not is_quoted and not text.lstrip("$")[:1].isalpha():
            raise self.source.error(offset, f"expected a formula, found {describe(text)}")
        if self.peek() in ("=", "!=") and not self.shared.declared:
            raise self.source.error(self.take()[1], "equality is outside propositional logic")
        if self.peek() in ("(", "@") or text[0] == "$":
            raise self.source.error(offset, f"the predicate {describe(text)} is outside propositional logic")
        if text in self.bound and text[0].isupper():
            raise self.source.error(offset, f"{text} is bound by a quantifier, which is outside propositional logic")
        if text[0].isupper():
            raise self.source.error(offset, f"{text} is a variable in TPTP; for an atom write '{text}' in quotes")
        return atom(self.source.unquote(offset, text) if is_quoted else text)

    def names(self) -> list[str]:
        self.expect("[")
        names = [self.name()]
        while (mark := self.expect(",", "]", ":")) != "]":
            if mark == ":":  # the variable's type
                self.take()
            else:
                names.append(self.name())
        return names

    def include(self) -> list[_Statement]:
        offset = self.tokens[self.at][1]
        file = self.name()
        selection = None
        if self.expect(")", ",") == ",":
            if self.peek() == "*":
                self.take()
            else:
                selection = frozenset(self.names())
            self.expect(")")
        included = self.read_include(file, offset)
        self.inclusions[included, selection] += 1
        if self.inclusions[included, selection] > _MAX_COPIES:
            return []
        if selection is None:
            return included.statements
        if missing := [name for name in selection if name not in included.places and name not in self.shared.types]:
            raise self.source.error(offset, f"'{file}' has no formula named {describe(min(missing))}")
        return included.named(selection)

    def read_include(self, file: str, offset: int) -> _Included:
        path = self.source.find(file, *map(Path, filter(None, [os.environ.get("TPTP")])))
        if path is None:
            raise self.source.error(offset, f"'{file}' is neither beside this file nor under $TPTP")
        resolved = path.resolve()
        if resolved in self.including:
            raise self.source.error(offset, f"'{file}' includes itself")
        if len(self.including) > MAX_INCLUDE_DEPTH:
            raise self.source.error(offset, f"includes nest deeper than the limit of {MAX_INCLUDE_DEPTH}")
        if resolved not in self.shared.included:
            source = Source.of_file(path).composed_without_merging()
            self.shared.included[resolved] = _Included(_Reader(source, self.including, self.shared).statements())
        return self.shared.included[resolved]
