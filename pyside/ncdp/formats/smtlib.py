"""The Boolean part of SMT-LIB 2.6: its Core theory, over constants of sort Bool."""

import re
from collections.abc import Callable, Generator, Sequence
from functools import reduce
from itertools import pairwise
from typing import NamedTuple

from ncdp.basics.errors import ParseError
from ncdp.formats import connectives
from ncdp.formats.problem import Problem, change_problem
from ncdp.formats.source import Source, describe
from ncdp.formats.stand_ins import with_original_names
from ncdp_translations.formula import (
    FALSE,
    TRUE,
    Formula,
    atom,
    conjunction,
    disjunction,
    implies,
    subformulas,
    substitute,
    xor,
)
from ncdp_translations.graph import run_nested

_TOKEN = re.compile(r"""\s+|;.*|(?P<token>[()]|\|[^|]*\||"(?:[^"]|"")*+"|“[^“”]*+”|[^\s();|"]+|.)""")
MAX_EXPANDED = 1_000_000
"""The nodes that the uses of functions with parameters may add up to."""
_START = re.compile(
    r"(?:\s+|;.*)*+\(\s*(?:(?:set|declare|define|check|get)-[a-z]|assert\s*[(|]|assert\s+[^\s)&|=<-]+\s*\))"
)
_ANY = range(1, 2**60)
_CORE: dict[str, tuple[Sequence[int], Callable[[list[Formula]], Formula]]] = {
    "true": ((0,), lambda parts: TRUE),
    "false": ((0,), lambda parts: FALSE),
    "not": ((1,), lambda parts: ~parts[0]),
    "and": (_ANY, conjunction),
    "or": (_ANY, disjunction),
    "xor": (_ANY[1:], connectives.odd),
    "=>": (_ANY[1:], lambda parts: reduce(lambda rest, premise: implies(premise, rest), reversed(parts))),
    "=": (_ANY[1:], connectives.all_equal),
    "distinct": (_ANY[1:], lambda parts: xor(*parts) if len(parts) == 2 else FALSE),
    "ite": ((3,), connectives.if_then_else),
}
_IGNORED = re.compile(r"set-(logic|info|option)|get-[a-z-]+|echo")


class SExpression(NamedTuple):
    """A word, without its bars if it `is_quoted`; or else a list of `items`."""

    offset: int
    word: str | None
    items: list["SExpression"]
    is_quoted: bool = False

    @property
    def head(self) -> str | None:
        """The first word of a list, if that can be a reserved word."""
        return self.items[0].word if self.items and not self.items[0].is_quoted else None


def expressions(source: Source) -> list[SExpression]:
    stack = [SExpression(0, None, [])]
    for match in _TOKEN.finditer(source.text):
        text, offset = match["token"], match.start()
        if text == "(":
            stack.append(SExpression(offset, None, []))
            stack[-2].items.append(stack[-1])
        elif text == ")":
            if len(stack) == 1:
                raise source.error(offset, "this ')' closes no bracket")
            stack.pop()
        elif text in ("|", '"'):
            raise source.error(offset, f"this {text} is never closed")
        elif text:
            stack[-1].items.append(SExpression(offset, text[1:-1] if text[0] == "|" else text, [], text[0] == "|"))
    if len(stack) > 1:
        raise source.error(stack[1].offset, "this '(' is never closed")
    return stack[0].items


class _Definition(NamedTuple):
    body: Formula
    parameters: tuple[Formula, ...] = ()
    size: int = 0
    is_declared: bool = False


def looks_like_smtlib(text: str) -> bool:
    return bool(_START.match(text))


def read_smtlib(source: Source) -> Problem:
    return with_original_names(_Script(source).problem(), source, ";")


class _Script:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.definitions: dict[str, _Definition] = {}
        self.bound: dict[str, list[Formula]] = {}
        self.sorts = {"Bool"}
        self.assertions: list[Formula] = []
        self.labels: list[str | None] = []  # of the assertions
        self.levels: list[tuple[int, int, int]] = []  # for each push: its count, and the assertions and definitions
        self.has_global_declarations = False
        self.expanded = 0

    def error(self, at: SExpression, cause: str) -> ParseError:
        return self.source.error(at.offset, cause)

    def problem(self) -> Problem:
        asked: Formula | None = None
        labels: list[str | None] = []
        declared: tuple[str, ...] = ()
        warnings: list[str] = []
        for command in (commands := expressions(self.source)):
            if command.head == "exit":
                break
            if command.head not in ("check-sat", "check-sat-assuming"):
                self.run(command)
                if asked is not None and command.head == "assert" and not warnings:
                    warnings.append(f"line {self.source.line_of(command.offset)} asserts after check-sat, to no effect")
            elif asked is not None:
                raise self.error(command, "this is a second question: give each check-sat a file of its own")
            else:
                parts = self.require_shape(
                    command, "w" if command.head == "check-sat" else "wl", f"({command.head} ...)"
                )
                assumed = [term for part in parts[1:] for term in part.items]
                asked = conjunction([*self.assertions, *map(self.term, assumed)])
                labels = [*self.labels, *(term.word for term in assumed)]
                declared = self.declared()
        if not commands:
            raise self.source.error(0, "there is no command")
        if asked is None:
            warnings.append("there is no check-sat, so the file may be cut short; all its assertions are taken")
        formula = conjunction(self.assertions) if asked is None else asked
        named = tuple(map(self.source.warning, warnings))
        premises = tuple(label or n for n, label in enumerate(self.labels if asked is None else labels, 1))
        return change_problem(
            Problem(formula, "sat", warnings=named),
            declared=self.declared() if asked is None else declared,
            premises=premises,
        )

    def declared(self) -> tuple[str, ...]:
        """The names that are declared, and that no `pop` or `reset` has taken back."""
        return tuple(name for name, definition in self.definitions.items() if definition.is_declared)

    def require_shape(self, expression: SExpression, shape: str, usage: str) -> list[SExpression]:
        """The items of an expression. As the `shape` says, each must be a word (w), a list (l) or anything (.)."""
        found = "".join("l" if item.word is None else "w" for item in expression.items)
        if not re.fullmatch(shape, found) or expression.word is not None:
            raise self.error(expression, f"expected {usage}")
        return expression.items

    def run(self, command: SExpression) -> None:
        name = command.head
        if name == "assert":
            term = self.require_shape(command, "w.", "(assert TERM)")[1]
            self.assertions.append(self.term(term))
            pairs = pairwise(term.items[2:] if term.head == "!" else ())
            self.labels.append(next((label.word for keyword, label in pairs if keyword.word == ":named"), None))
        elif name == "declare-const":
            self.declare(*self.require_shape(command, "ww.", "(declare-const NAME Bool)")[1:])
        elif name == "declare-fun":
            _, symbol, parameters, sort = self.require_shape(command, "wwl.", "(declare-fun NAME () Bool)")
            if parameters.items:
                raise self.error(symbol, f"the function {describe(symbol.word or '')} is outside propositional logic")
            self.declare(symbol, sort)
        elif name == "define-const":
            _, symbol, sort, body = self.require_shape(command, "ww..", "(define-const NAME Bool TERM)")
            self.define_function(symbol, [], sort, body)
        elif name == "define-fun":
            _, symbol, parameters, sort, body = self.require_shape(
                command, "wwl..", "(define-fun NAME (...) Bool TERM)"
            )
            self.define_function(symbol, parameters.items, sort, body)
        elif name == "define-sort":
            _, symbol, _, sort = self.require_shape(command, "wwl.", "(define-sort NAME () Bool)")
            self.require_bool(sort)
            self.sorts.add(symbol.word or "")
        elif name in ("push", "pop", "reset", "reset-assertions"):
            self.change_level(command)
        elif name is None:
            raise self.error(command, "expected a command in brackets")
        elif not _IGNORED.fullmatch(name):
            raise self.error(command, f"the command {describe(name)} is outside propositional logic")
        elif [item.word for item in command.items[:2]] == ["set-option", ":global-declarations"]:
            self.has_global_declarations = command.items[-1].word == "true"

    def change_level(self, command: SExpression) -> None:
        words = [item.word or "" for item in self.require_shape(command, "ww?", f"({command.head} ...)")]
        if not re.fullmatch("[0-9]{1,9}", (*words, "1")[1]):
            raise self.error(command, "expected a number of levels")
        count, kept = int((*words, "1")[1]), (len(self.assertions), len(self.definitions))
        if words[0] == "push":
            self.levels.append((count, *kept))
        elif words[0] != "pop":
            self.levels, kept = [], (0, 0)
        while words[0] == "pop" and count:
            if not self.levels:
                raise self.error(command, "this pops more levels than were pushed")
            pushed, assertions, definitions = self.levels.pop()
            self.levels += [(pushed - count, assertions, definitions)] if pushed > count else []
            count, kept = max(count - pushed, 0), (assertions, definitions)
        del self.assertions[kept[0] :], self.labels[kept[0] :]
        while len(self.definitions) > kept[1] and (words[0] == "reset" or not self.has_global_declarations):
            self.definitions.popitem()
        self.has_global_declarations &= words[0] != "reset"

    def require_bool(self, sort: SExpression) -> None:
        if sort.word not in self.sorts:
            name = sort.word or " ".join(item.word or "..." for item in sort.items)
            raise self.error(sort, f"the sort {describe(name or '()')} is outside propositional logic")

    def define(self, symbol: SExpression, definition: _Definition) -> None:
        if symbol.word is None or symbol.word in self.definitions or symbol.word in _CORE:
            raise self.error(symbol, "expected a name that is not defined yet")
        self.definitions[symbol.word] = definition

    def declare(self, symbol: SExpression, sort: SExpression) -> None:
        self.require_bool(sort)
        name = symbol.word or ""
        self.source.require_decoded(symbol.offset, name)
        if not name or "\n" in name:
            raise self.error(symbol, "an atom's name is one line that is not empty")
        self.define(symbol, _Definition(atom(name), is_declared=True))

    def define_function(
        self, symbol: SExpression, formals: list[SExpression], sort: SExpression, body: SExpression
    ) -> None:
        """Define a function. A parameter's atom has a zero byte in its name, so it is never one of the user's."""
        self.require_bool(sort)
        parameters = tuple(atom(f"\0{index}") for index in range(len(formals)))
        for formal, parameter in zip(formals, parameters, strict=True):
            name, its_sort = self.require_shape(formal, "w.", "(NAME Bool)")
            self.require_bool(its_sort)
            self.bound[name.word or ""] = [parameter]
        formula = self.term(body, is_closed=not parameters)
        self.bound.clear()
        self.define(symbol, _Definition(formula, parameters, len(subformulas(formula)) if parameters else 0))

    def term(self, expression: SExpression, is_closed: bool = True) -> Formula:
        return run_nested(self.steps(expression, is_closed))

    def steps(self, term: SExpression, is_closed: bool) -> Generator[object, Formula, Formula]:
        head, values = term.head, []
        if term.word is not None:
            return self.bound[term.word][-1] if self.bound.get(term.word) else self.apply(term, term.word, [])
        if head == "let":
            _, bindings, body = self.require_shape(term, "wl.", "(let ((NAME TERM) ...) TERM)")
            pairs = [self.require_shape(binding, "w.", "(NAME TERM)") for binding in bindings.items]
            for _, bound_term in pairs:
                values.append((yield self.steps(bound_term, is_closed)))
            for (name, _), value in zip(pairs, values, strict=True):
                self.bound.setdefault(name.word or "", []).append(value)
            formula = yield self.steps(body, is_closed)
            for name, _ in pairs:
                self.bound[name.word or ""].pop()
            return formula
        if head == "!":
            formula = yield self.steps(self.require_shape(term, "w.+", "(! TERM :named NAME)")[1], is_closed)
            for keyword, label in pairwise(term.items[2:]):
                if keyword.word == ":named" and is_closed:
                    self.define(label, _Definition(formula))
            return formula
        if head == "as":
            self.require_bool(self.require_shape(term, "ww.", "(as NAME Bool)")[2])
            return (yield self.steps(term.items[1], is_closed))
        if head in ("forall", "exists", "lambda", "match", "_") or not term.items or term.items[0].word is None:
            raise self.error(term, f"{describe(head) if head else 'this term'} is outside propositional logic")
        self.require_known(term.items[0], term.items[0].word)
        for operand in term.items[1:]:
            values.append((yield self.steps(operand, is_closed)))
        return self.apply(term, term.items[0].word, values)

    def require_known(self, at: SExpression, name: str) -> None:
        if name not in _CORE and name not in self.definitions:
            raise self.error(at, f"{describe(name or '||')} is not declared, or is outside propositional logic")

    def apply(self, at: SExpression, name: str, values: list[Formula]) -> Formula:
        self.require_known(at, name)
        if len(values) not in (_CORE[name][0] if name in _CORE else [len(self.definitions[name].parameters)]):
            raise self.error(at, f"{describe(name)} cannot take {len(values)} arguments")
        if name in _CORE:
            return _CORE[name][1](values)
        body, parameters, size, _ = self.definitions[name]
        self.expanded += size
        if self.expanded > MAX_EXPANDED:
            raise self.error(at, f"the defined functions expand beyond the limit of {MAX_EXPANDED:,} nodes")
        return substitute(body, dict(zip(parameters, values, strict=True))) if values else body
