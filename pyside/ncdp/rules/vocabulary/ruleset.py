"""Named relations, and the ordered sets of them that TR-VLD runs."""

import inspect
import sys
import traceback
from collections.abc import Callable, Iterable, Sequence
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property, partial
from numbers import Real
from pathlib import Path
from typing import Any, ClassVar

from ncdp.rules.forward.runnable import Runnable
from ncdp.rules.meaning.tree import NO_LEFT_RECURSION, Call, Declaration, Definitions, Goal, Relation
from ncdp.rules.terms.nodes import Function, Node, Store
from ncdp.rules.terms.plain import VARIABLE_TYPES, Sort, Term
from ncdp.rules.vocabulary.formulas import where_touchedo
from ncdp_translations.formula import Formula

STEP_ARGUMENTS = {
    1: "formula, result",
    2: "node, result",
    3: "tree, variable, result",
    4: "node, result",
    6: "tree, variable, result",
    7: "tree, variable, result",
}
DEFINITION_ARGUMENTS = {
    "junction": "kind, parts, result",
    "specialization": "node, literals, result",
    "delta": "kind, children, literals, sets",
    "minimal-tree": "node, variable, result",
    "footprint": "tree, variable, number",
    "weight": "node, variable, number",
    "priority": "tree, variable, footprint, weight, order",
}
CHOICES = ("minimal-tree", "footprint", "weight", "priority")
"""The definitions that only choose where to split, so that no answer of theirs can be unsound."""
HOW_TO_DELAY = f"a relation that calls itself needs @relation above it, which delays each call; and {NO_LEFT_RECURSION}"
_SETS = str(Path(__file__).parent.parent / "sets")
_SORTS = {
    **dict.fromkeys(("formula", "node", "tree", "result"), Sort.FORMULA),
    **dict.fromkeys(("parts", "children"), Sort.FORMULAS),
    **dict.fromkeys(("footprint", "weight", "number"), Sort.NUMBER),
    **{"kind": Sort.KIND, "literals": Sort.SET, "variable": Sort.VARIABLE, "sets": Sort.PAIR, "order": Sort.ANY},
}


class RuleError(Exception):
    """A relation raised an error, or gave something that it must not. The message names its place."""


@dataclass(frozen=True)
class StepRule:
    """A relation with its name. It can be called. A definition, which other rules rely on, has step 0.

    `place` is its file and line, and `sides` are those of the pattern that it was made from.
    """

    name: str
    step: int
    runnable: Runnable
    paper: str = ""
    example: str = ""
    place: str = ""
    sides: tuple[Formula, Formula] | None = None
    in_force: ClassVar[Definitions | None] = None
    demand: ClassVar[Any] = None

    def __call__(self, *arguments: Term) -> Goal:
        if len(arguments) != len(self.runnable.sorts):
            raise TypeError(f"'{self.name}' takes {len(self.runnable.sorts)} arguments, not {len(arguments)}")
        return Call(self._declaration, arguments, self.in_force)

    def within(self, rules: "RuleSet", demand: Callable[..., Any] | None) -> "StepRule":
        """The same rule, which is called with the definitions of this set."""
        made = copy(self)
        vars(made).update(in_force=rules.definitions if rules.definitions.changed else None, demand=demand)
        return made

    def __getstate__(self) -> dict[str, Any]:
        """The fields to pickle.

        They do not depend on whether it has been called, since a campaign knows it by these bytes.
        """
        return {name: value for name, value in vars(self).items() if name not in ("_declaration", "in_force", "demand")}

    @cached_property
    def _declaration(self) -> Declaration:
        """Junction and specialization recurse only through goals that wait, so they need no argument to start."""
        sorts, ready = self.runnable.sorts, "_" if self.name in ("junction", "specialization") else "?"
        hints: Any = {"shrinks": 0 if self.name == "specialization" else None, "is_users": not self.is_bundled}
        known = (self.name, self.runnable.relation, sorts, len(sorts) - 1, (ready,))
        return Declaration(*known, runnable=self.runnable, demand=self.demand, **hints)

    @property
    def is_bundled(self) -> bool:
        return self.place.startswith(_SETS)

    @property
    def takes_variable(self) -> bool:
        return self.step in (3, 6, 7)

    def function(self, interpreted: bool) -> Function:
        return self.runnable.interpreted if interpreted else self.runnable.first

    def guard(self, interpreted: bool) -> Function:
        """A definition's function that raises `RuleError` unless it has an answer of the right kind."""
        function, sort = self.function(interpreted), self.runnable.sorts[-1]
        is_number, is_formula = sort is Sort.NUMBER, sort is Sort.FORMULA

        def guarded(*inputs: Any) -> Any:
            try:
                result = function(*inputs)
            except Exception as error:
                raise self.failure(error) from None
            if result is None:
                raise RuleError(f"{self.place}: the definition '{self.name}' must always have an answer")
            if self.name == "delta" and not (
                type(result) is tuple and [isinstance(s, int) for s in result] == [True, True]
            ):
                raise RuleError(f"{self.place}: the result of 'delta' is {result!r}, not a pair of sets")
            if is_number and not isinstance(result, (int, Real)):
                raise RuleError(f"{self.place}: the result of '{self.name}' is no number")
            return self.check_result(result) if is_formula else result

        return guarded

    def check_result(self, result: object) -> Node:
        if not isinstance(result, Node):
            what = "an unbound variable" if type(result) in VARIABLE_TYPES else f"of type {type(result).__name__}"
            raise RuleError(f"{self.place}: the result of rule '{self.name}' is {what}, not a formula")
        return result

    def failure(self, error: Exception) -> Exception:
        """What to raise for an error in the relation: it names the last line of the rule's file that ran."""
        if isinstance(error, RuleError | MemoryError):
            return error
        file = self.place.rpartition(":")[0]
        lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == file]
        place = f"{file}:{lines[-1]}" if lines else self.place
        advice = f"; {HOW_TO_DELAY}" if isinstance(error, RecursionError) else ""
        return RuleError(f"{place}: in rule '{self.name}': {type(error).__name__}: {error}{advice}")


def _declaration(name: str, step: int, arguments: str, paper: str, example: str) -> Callable[[Relation], StepRule]:
    def declare(relation: Relation) -> StepRule:
        if len(inspect.signature(relation).parameters) != len(arguments.split(",")):
            raise TypeError(f"the relation of '{name}' must take the arguments ({arguments})")
        caller = sys._getframe(1)
        place = f"{caller.f_code.co_filename}:{caller.f_lineno}"
        sorts = tuple(_SORTS[argument] for argument in arguments.split(", "))
        declared = StepRule(
            name,
            step,
            Runnable(inspect.unwrap(relation) if hasattr(relation, "declaration") else relation, sorts),
            paper,
            example,
            place,
        )
        vars(declared).update(__doc__=relation.__doc__, __signature__=inspect.signature(relation))
        caller.f_globals.setdefault("__rules__", []).append(declared)  # even if its Python name is used again
        return declared

    return declare


def rule(name: str, step: int = 2, *, paper: str = "", example: str = "") -> Callable[[Relation], StepRule]:
    """Declare a relation as a rule of one of TR-VLD's steps."""
    if not isinstance(name, str):
        raise TypeError('a rule needs a name: write @rule("NAME")')
    if step not in STEP_ARGUMENTS:
        raise ValueError(f"a rule's step is one of {', '.join(map(str, STEP_ARGUMENTS))}, not {step!r}")
    if name in DEFINITION_ARGUMENTS:
        raise ValueError(f"'{name}' is a definition: declare it with @definition")
    return _declaration(name, step, STEP_ARGUMENTS[step], paper, example)


def definition(name: str, *, paper: str = "", example: str = "") -> Callable[[Relation], StepRule]:
    """Declare a relation as one of the definitions that the procedure is built on."""
    if name not in DEFINITION_ARGUMENTS:
        raise ValueError(f"the definitions are {', '.join(DEFINITION_ARGUMENTS)}, not {name!r}")
    return _declaration(name, 0, DEFINITION_ARGUMENTS[name], paper, example)


@dataclass(frozen=True)
class RuleSet:
    """The rules that TR-VLD runs.

    Within a step, the first that applies is taken. `own` names those of the set's file.
    """

    rules: tuple[StepRule, ...]
    own: tuple[str, ...] = ()

    def __hash__(self) -> int:
        return hash(tuple(self._by_name))

    @cached_property
    def _by_name(self) -> dict[str, StepRule]:
        return {candidate.name: candidate for candidate in self.rules}

    def __getitem__(self, name: str) -> StepRule:
        if name not in self._by_name:
            raise LookupError(f"there is no rule '{name}'; the rules are {', '.join(self._by_name)}")
        return self._by_name[name]

    def at(self, *steps: int) -> list[StepRule]:
        return [candidate for candidate in self.rules if candidate.step in steps]

    def by_step(self) -> list[StepRule]:
        return sorted(self.rules, key=lambda candidate: candidate.step)

    def with_rules(self, rules: Iterable[StepRule]) -> "RuleSet":
        """The set with these rules. Each replaces the one of its name, in its place, or else comes last."""
        return replace(self, rules=tuple({r.name: r for r in (*self.rules, *rules)}.values()))

    def without(self, names: Iterable[str]) -> "RuleSet":
        removed = [self[name] for name in names]
        if needed := [r.name for r in removed if not r.step]:
            raise LookupError(f"'{needed[0]}' is a definition: it can be replaced, but not removed")
        return replace(self, rules=tuple(r for r in self.rules if r not in removed))

    def starting_with(self, names: Iterable[str]) -> "RuleSet":
        return replace(self, rules=tuple(dict.fromkeys([*(self[name] for name in names), *self.rules])))

    def store(
        self,
        atoms: Sequence[str],
        faithful: bool = False,
        interpreted: bool = False,
        wrap: Callable[[str, Function], Function] = lambda name, function: function,
    ) -> Store:
        functions = {name: wrap(name, self[name].function(interpreted)) for name in self.definitions.relations}
        store = Store(atoms, functions, faithful, interpreted)
        store.in_force = self.definitions
        return store

    @cached_property
    def definitions(self) -> Definitions:
        rules = {r.name: r for r in self.at(0) if r.name not in CHOICES}
        changed = frozenset(name for name, r in rules.items() if not r.is_bundled)
        relations: dict[str, Relation] = dict(rules)
        if "specialization" in changed:
            relations["specialization"] = partial(where_touchedo, rules["specialization"])
        return Definitions(relations, lambda: {name: r.runnable.first for name, r in rules.items()}, changed)


def find_declared_rules(namespace: dict[str, Any]) -> list[StepRule]:
    """The rules that a file declares or imports. A bundled rule is imported only to be called."""
    imported = [value for value in namespace.values() if isinstance(value, StepRule) and not value.is_bundled]
    return list(dict.fromkeys([*namespace.get("__rules__", ()), *imported]))
