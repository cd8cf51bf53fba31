"""Running a relation forwards: by kanren's interpreter, or compiled into a Python function.

To compile, kanren runs the relation once with every argument unknown, while primitive goals only record
themselves. Each answer is then one straight line of primitives, with `eq` and `conde` solved away. The lines
become nested `if` and `for` statements, and lines that begin alike share that beginning.
"""

import inspect
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import tee
from typing import Any

from kanren import var
from unification import isvar, reify

from ncdp.rules.kernel.nodes import Function, Store
from ncdp.rules.kernel.primitive import NAMESPACE, RECORDING, STORE, Goal, PrimitiveGoal, Relation, Term

_COMBINATORS = ("lconj_seq_goal", "ldisj_seq_goal")
_PURE_GOALS = ("eq_goal", "succeed", "fail")


class NotCompilableError(Exception):
    """The relation can only be interpreted."""


@dataclass(frozen=True)
class Runnable:
    """A relation whose last argument is its output. Its functions take a `Store` and the other arguments."""

    relation: Relation

    @staticmethod
    @cache
    def of(relation: Relation) -> "Runnable":
        return Runnable(relation)

    def interpreted_answers(self, store: Store, *inputs: Term) -> Iterator[Term]:
        output = var()
        for state in self.relation(*inputs, output)({STORE: store}):
            yield reify(output, state)

    def interpreted(self, store: Store, *inputs: Term) -> Term:
        return next(self.interpreted_answers(store, *inputs), None)

    @cached_property
    def is_compiled(self) -> bool:
        return self.first != self.interpreted

    @cached_property
    def first(self) -> Function:
        """Gives the first answer, or None."""
        return self._compiled("return") or self.interpreted

    @cached_property
    def answers(self) -> Function:
        """Yields every answer."""
        return self._compiled("yield") or self.interpreted_answers

    def _compiled(self, keyword: str) -> Function | None:
        try:
            return _Compilation(self.relation, keyword).function()
        except NotCompilableError:
            return None

    def map(self, store: Store, nodes: Sequence[Term], further: tuple[Term, ...]) -> tuple[Term, ...] | None:
        function = self.interpreted if store.interpreted else self.first
        images = tuple([function(store, node, *further) for node in nodes])
        return None if None in images else images


def _require_pure(goal: Goal) -> None:
    """Any other goal may look at its arguments, and would be misled by finding them unknown."""
    if isinstance(goal, PrimitiveGoal):
        return
    name = getattr(goal, "__name__", "")
    if getattr(goal, "__module__", "") != "kanren.core" or name not in _COMBINATORS + _PURE_GOALS:
        raise NotCompilableError
    if name in _COMBINATORS:
        cell = (goal.__closure__ or ())[goal.__code__.co_freevars.index("goals")]
        cell.cell_contents, parts = tee(cell.cell_contents)
        for part in parts:
            _require_pure(part)


class _Compilation:
    def __init__(self, relation: Relation, keyword: str) -> None:
        self.relation = relation
        self.keyword = keyword
        self.namespace = dict(NAMESPACE)
        self.constants: dict[int, str] = {}
        self.parameters = [f"a{index}" for index in range(len(inspect.signature(relation).parameters) - 1)]
        self.names: dict[Term, str] = {}
        self.lines: list[str] = []

    def function(self) -> Function:
        arguments = tuple(var() for _ in range(len(self.parameters) + 1))
        try:
            goal = self.relation(*arguments)
        except (AttributeError, TypeError) as error:  # it inspects its arguments in Python
            raise NotCompilableError from error
        _require_pure(goal)
        states = sorted(goal({RECORDING: ()}), key=lambda state: [g.serial for g in state[RECORDING]])
        body = _merged([self.answer(arguments, state) for state in states])
        header = f"def {self.keyword}s(store, {', '.join(self.parameters)}):"
        ending = "    return None" if self.keyword == "return" else "    yield from ()"
        try:
            code = compile("\n".join([header, *body, ending]), "<compiled relation>", "exec")
        except SyntaxError as error:  # too many nested loops for Python
            raise NotCompilableError from error
        exec(code, self.namespace)
        function: Function = self.namespace[f"{self.keyword}s"]
        return function

    def answer(self, arguments: tuple[Term, ...], state: dict[Any, Any]) -> list[str]:
        self.names, self.lines = {}, []
        *inputs, output = reify(arguments, state)
        for name, term in zip(self.parameters, inputs, strict=True):
            self.match(term, name)
        for goal in state[RECORDING]:
            primitive = goal.primitive
            terms = reify(goal.arguments, state)
            expression = primitive.expression.format(*map(self.build, terms[: primitive.inputs]))
            for name in ("delta0", "delta1", "literals"):  # a constant set name is a plain attribute
                if expression.startswith(f"SETS[{name!r}]("):
                    expression = f"{self.build(terms[1])}.{name}"
            if primitive.mode == "test":
                self.lines.append(f"if {expression}:")
                continue
            value = f"t{len(self.lines)}"
            self.lines.append(
                f"for {value} in {expression}:" if primitive.mode == "each" else f"{value} = {expression}"
            )
            if primitive.mode == "partial":
                self.lines.append(f"if {value} is not None:")
            self.match(terms[-1], value)
        return [*self.lines, f"{self.keyword} {self.build(output)}"]

    def match(self, term: Term, value: str) -> None:
        if isvar(term) and term not in self.names:
            self.names[term] = value
        elif isinstance(term, tuple):
            self.lines.append(f"if type({value}) is tuple and len({value}) == {len(term)}:")
            for index, part in enumerate(term):
                self.match(part, f"{value}[{index}]")
        else:
            self.lines.append(f"if {value} == {self.build(term)}:")

    def build(self, term: Term) -> str:
        if isinstance(term, tuple):
            return "(" + "".join(self.build(part) + ", " for part in term) + ")"
        if isvar(term):
            if term not in self.names:
                raise NotCompilableError
            return self.names[term]
        if isinstance(term, int | str):
            return f"({term!r})" if isinstance(term, int) else repr(term)
        if isinstance(term, list | dict | set):
            raise NotCompilableError
        name = self.constants.setdefault(id(term), f"c{len(self.constants)}")
        self.namespace[name] = term
        return name


def _merged(answers: list[list[str]]) -> list[str]:
    """Indented code. Loops are not shared, since that would change the order of the answers."""
    code: list[str] = []
    previous: list[str] = []
    for lines in answers:
        depth, sharing = 1, True
        for index, line in enumerate(lines):
            sharing = sharing and index < len(previous) - 1 and line == previous[index] and line[:4] != "for "
            if not sharing:
                code.append("    " * depth + line)
            depth += line.endswith(":")
        previous = lines
    return code
