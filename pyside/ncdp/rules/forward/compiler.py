"""Compiling a relation into a Python function that gives kanren's answers, in the order in which they are written.

The compiler walks the goal tree depth first, with a name in the place of each input. An `eq` is solved on
the way, so that only its tests on real values are left. Each `conde` becomes a block for each clause, followed by the
goals after it, and a clause that cannot hold there leaves no code.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from itertools import count
from typing import Any, NamedTuple

from ncdp.rules.meaning.expressions import NAMESPACE, Expression
from ncdp.rules.meaning.recording import record_goal
from ncdp.rules.meaning.tree import All, Call, Eq, Goal, OneOf, Relation, name_unknown_inputs
from ncdp.rules.terms.nodes import SET_NAMES, Function, Node
from ncdp.rules.terms.plain import VARIABLE_TYPES, Term

_MAX_GOALS = 20_000
_INDENT = "    "


class NotCompilableError(Exception):
    """The error for a relation that cannot be compiled. Its message says why, as the end of a sentence about that."""


class Compiled(NamedTuple):
    function: Function
    source: str
    constants: list[Any]


@dataclass(frozen=True)
class _Value:
    """What this Python expression will give."""

    code: str


@dataclass(frozen=True)
class _Inlined:
    """A goal from the bodies of these relations. Another call of one of them is recursion."""

    goal: Goal
    within: tuple[Relation | None, ...]


@dataclass(frozen=True)
class _Facts:
    """What holds at one line: each variable's term, each tested value's constant, and each expression's name."""

    terms: dict[Term, Term] = field(default_factory=dict)
    names: dict[str, _Value] = field(default_factory=dict)

    def walk(self, term: Term) -> Term:
        while (type(term) in VARIABLE_TYPES or type(term) is _Value) and term in self.terms:
            term = self.terms[term]
        return term

    def is_known(self, term: Term) -> bool:
        term = self.walk(term)
        return all(map(self.is_known, term)) if type(term) is tuple else type(term) not in VARIABLE_TYPES


def compile_goal(
    relation: Relation, goal: Goal, parameters: list[Term], keyword: str, runnable_of: Callable[..., Any]
) -> Compiled:
    """A Python function that takes the store and all arguments but the last.

    It will `return` one answer, or `yield` each.
    """
    *variables, output = parameters
    inputs = [_Value(f"a{index}") for index in range(len(variables))]
    writer = _Writer(keyword, output, runnable_of)
    try:
        body = writer.block([_Inlined(goal, (relation,))], _Facts(dict(zip(variables, inputs, strict=True))))
        header = f"def function(store, {', '.join(value.code for value in inputs)}):"
        ending = "return None" if keyword == "return" else "yield from ()"
        source = "\n".join(_nest_lines([header], [*body, ending]))
        code = compile(source, "<compiled relation>", "exec")
    except (SyntaxError, RecursionError) as error:
        raise NotCompilableError("it nests too deeply for Python") from error
    names = NAMESPACE | {f"c{index}": constant for index, constant in enumerate(writer.constants)}
    exec(code, names)
    return Compiled(names["function"], source, writer.constants)


def _nest_lines(lines: Sequence[str], body: list[str]) -> list[str]:
    """The lines, and then the body inside each of them that opens a block. Without a body they have no use."""
    for line in reversed(lines) if body else ():
        body = [line, *(_INDENT + inner if line.endswith(":") else inner for inner in body)]
    return body


class _Writer:
    def __init__(self, keyword: str, output: Term, runnable_of: Callable[..., Any]) -> None:
        self.keyword, self.output, self.runnable_of = keyword, output, runnable_of
        self.constants: list[Any] = []
        self.blocks, self.serials = count(), count()

    def block(self, goals: list[_Inlined], facts: _Facts) -> list[str]:
        """The code that runs these goals and then gives an answer."""
        if next(self.blocks) > _MAX_GOALS:
            raise NotCompilableError("it has too many branches")
        if not goals:
            return [f"{self.keyword} {self.code(self.output, facts)}"]
        index = next((index for index, each in enumerate(goals) if not _waits(each.goal, facts)), None)
        if index is None:
            calls = (each.goal for each in goals if isinstance(each.goal, Call) and each.goal.declaration.expression)
            unknown = next((name_unknown_inputs(call, facts.is_known) for call in calls), "an input of a goal")
            raise NotCompilableError(f"nothing gives a value to {unknown}")
        goal, within, before, after = goals[index].goal, goals[index].within, goals[:index], goals[index + 1 :]

        def replaced_by(parts: Sequence[Goal], *inside: Relation | None) -> list[str]:
            return self.block([*before, *(_Inlined(part, within + inside) for part in parts), *after], facts)

        if isinstance(goal, All):
            return replaced_by(goal.goals)
        if isinstance(goal, OneOf):
            return [line for clause in goal.clauses for line in replaced_by(clause.goals)]
        if isinstance(goal, Eq):
            return self.write_unification(goal.left, goal.right, before + after, facts)
        if not isinstance(goal, Call):
            if (tree := record_goal(goal)) is None:
                raise NotCompilableError("it has a goal that looks into kanren's state")
            return replaced_by([tree])
        if goal.declaration.expression:
            return self.write_expression(goal.declaration.expression, goal.arguments, before + after, facts)
        if goal.declaration.body in within:
            return self.recursion(goal, before + after, facts)
        return replaced_by([goal.expand()], goal.declaration.body)

    def write_expression(
        self, expression: Expression, terms: Sequence[Term], rest: list[_Inlined], facts: _Facts
    ) -> list[str]:
        inputs = [facts.walk(term) for term in terms[: expression.inputs]]
        codes = [self.code(term, facts) for term in inputs]
        if expression.by_set_name and inputs[0] in SET_NAMES:
            text = expression.by_set_name.format(inputs[0], *codes[1:])
        else:
            text = expression.text.format(*codes)
        if expression.mode == "test":
            if all(type(term) is str for term in inputs):
                return self.block(rest, facts) if list(expression.outputs(None, inputs)) else []
            return _nest_lines([f"if {text}:"], self.block(rest, facts))
        if text in facts.names:
            return self.write_unification(facts.names[text], terms[-1], rest, facts)
        value = _Value(f"t{next(self.serials)}")
        if expression.mode == "each":
            return _nest_lines([f"for {value.code} in {text}:"], self.write_unification(value, terms[-1], rest, facts))
        lines = [f"{value.code} = {text}", *([f"if {value.code} is not None:"] if expression.mode == "partial" else [])]
        return _nest_lines(
            lines, self.write_unification(value, terms[-1], rest, replace(facts, names=facts.names | {text: value}))
        )

    def recursion(self, call: Call, rest: list[_Inlined], facts: _Facts) -> list[str]:
        *inputs, output = call.arguments
        if facts.is_known(output) or not facts.is_known(tuple(inputs)):
            raise NotCompilableError("a recursive call does not compute its last argument from the others")
        value, callee = _Value(f"t{next(self.serials)}"), self.code(self.runnable_of(call.declaration.body), facts)
        arguments = "".join(f", {self.code(term, facts)}" for term in inputs)
        loop = f"for {value.code} in {callee}.answers(store{arguments}):"
        return _nest_lines([loop], self.write_unification(value, output, rest, facts))

    def write_unification(self, left: Term, right: Term, rest: list[_Inlined], facts: _Facts) -> list[str]:
        facts, tests, pairs = replace(facts, terms=dict(facts.terms)), [], [(left, right)]
        while pairs:
            one, other = sorted(map(facts.walk, pairs.pop()), key=_openness)
            if type(one) in VARIABLE_TYPES:
                if one is not other:
                    facts.terms[one] = other
            elif type(one) is _Value and type(other) is tuple:
                tests.append(f"if type({one.code}) is tuple and len({one.code}) == {len(other)}:")
                pairs += [(_Value(f"{one.code}[{index}]"), part) for index, part in enumerate(other)]
            elif type(one) is _Value:
                tests.append(f"if {one.code} {'is' if type(other) is Node else '=='} {self.code(other, facts)}:")
                if type(other) in (str, Node):
                    facts.terms[one] = other
            elif type(one) is tuple and type(other) is tuple and len(one) == len(other):
                pairs += zip(one, other, strict=True)
            elif self.code(one, facts, is_needed=False) != self.code(other, facts, is_needed=False) and one != other:
                return []
        return _nest_lines(tests, self.block(rest, facts))

    def code(self, term: Term, facts: _Facts, is_needed: bool = True) -> str:
        term = facts.walk(term)
        if type(term) is tuple:
            return "(" + "".join(self.code(part, facts, is_needed) + ", " for part in term) + ")"
        if type(term) is _Value:
            return term.code
        if type(term) in VARIABLE_TYPES:
            if is_needed:
                raise NotCompilableError("its result is never known")
            return str(term)
        if isinstance(term, int | str):
            return f"({int(term)})" if isinstance(term, int) else repr(term)
        if isinstance(term, list | dict | set) or hasattr(term, "cdr"):
            raise NotCompilableError("it has a term that is no tuple")
        if not any(known is term for known in self.constants):
            self.constants.append(term)
        return f"c{next(index for index, known in enumerate(self.constants) if known is term)}"


def _waits(goal: Goal, facts: _Facts) -> bool:
    if not isinstance(goal, Call) or not goal.declaration.expression:
        return False
    return not facts.is_known(goal.arguments[: goal.declaration.inputs])


def _openness(term: Term) -> int:
    """The rank of a term in a unification: variables come first, then values, then what is written in the relation."""
    if type(term) in VARIABLE_TYPES:
        return 0
    return 1 if type(term) is _Value else 2
