"""Matrices and formulas as terms.pl takes them, and matrices as it gives them back."""

from collections.abc import Mapping, Sequence
from itertools import chain
from typing import Any, NamedTuple

from ncdp_translations.formula import Formula, atom, subformulas
from ncdp_translations.matrix import Item, Matrix, Row, Tail, rows_of

FUNCTORS = {"not": "(~)", "and": "(',')", "or": "(;)", "implies": "(=>)", "iff": "(<=>)"}
FUNCTORS |= {"xor": "(<~>)", "true": "true", "false": "false"}


def _in_ascii(quoted: str) -> str:
    return "".join(char if char.isascii() else f"\\U{ord(char):08x}" for char in quoted)


class Goal:
    """A term for a prover. The user's names never reach Prolog: atom n there is `names[n - 1]`."""

    def __init__(self, negation: str = "-") -> None:
        """`negation` is the functor of a negative literal, or "number" for literals that are numbers."""
        self._negation, self._functors = negation, FUNCTORS
        self._numbers: dict[str, int] = {}
        self._rows: list[str] = []
        self._literals: dict[int, Formula] = {}

    @classmethod
    def of_matrix(cls, matrix: Matrix, negation: str = "-") -> "Goal":
        goal = cls(negation)
        rows = rows_of(matrix)
        distinct = dict.fromkeys(chain.from_iterable(rows))
        texts = {item: goal._item(item.rest if isinstance(item, Tail) else item) for item in distinct}
        for row in rows:
            items = list(map(texts.__getitem__, row))
            tail = items.pop() if row and isinstance(row[-1], Tail) else "[]"
            goal._rows.append(f"list([{','.join(items)}],{tail})")
        return goal

    @classmethod
    def of_formula(cls, formula: Formula) -> "Goal":
        """The goal for a formula in Otten's syntax, grouped to the right as Prolog groups it.

        That has no xor and no constants, so true becomes `t => t`.
        """
        goal = cls()
        items: dict[Formula, str] = {}
        for node in subformulas(formula):
            if node.name:
                items[node] = goal._item(node)
            elif not node.args:
                spare = str(goal._number("\n"))  # no atom has this name
                true = goal._term("implies", spare, spare)
                items[node] = true if node.op == "true" else goal._term("not", true)
            elif node.op == "not":
                items[node] = goal._term("not", items[node.args[0]])
            elif node.op == "xor":
                items[node] = goal._term("not", goal._term("iff", *map(items.__getitem__, node.args)))
            else:
                items[node] = items[node.args[-1]]
                for operand in reversed(node.args[:-1]):
                    items[node] = goal._term(node.op, items[operand], items[node])
        goal._rows.append(f"list([],{items[formula]})")
        return goal

    @classmethod
    def of_sides(cls, sides: Sequence[Sequence[Formula]], functors: Mapping[str, str]) -> "Goal":
        """The goal `Left ==> Right` for two lists of formulas, or just the formula if one list has only that."""
        goal = cls()
        goal._functors = {op: _in_ascii(functor) for op, functor in functors.items()} | {"sequent": "(==>)"}
        items: dict[Formula, str] = {}
        for node in (node for side in sides for formula in side for node in subformulas(formula)):
            if node not in items:
                items[node] = goal._item(node) if node.name else goal._term(node.op, *map(items.__getitem__, node.args))
        if len(sides) == 1:
            goal._rows.append(f"list([],{items[sides[0][0]]})")
            return goal
        goal._rows += [f"list([{','.join(map(items.__getitem__, side))}],[])" for side in sides]
        goal._term("sequent", f"row({len(goal._rows) - 1})", f"row({len(goal._rows)})")
        return goal

    def _number(self, name: str) -> int:
        return self._numbers.setdefault(name, len(self._numbers) + 1)

    def _item(self, item: Formula | int) -> str:
        if isinstance(item, int):
            return f"row({item + 1})"
        return str(-self._number(item.args[0].name) if item.args else self._number(item.name))

    def _term(self, op: str, *items: str) -> str:
        self._rows.append(f"term({self._functors[op]},[{','.join(items)}])")
        return f"row({len(self._rows)})"

    def __str__(self) -> str:
        return f"input(({self._negation}),[{','.join(self._rows)}])"

    def literals(self) -> dict[int, Formula]:
        """The literals, by their signed numbers. The atom that stands in for the constants is called `true`."""
        if not self._literals:
            for name, number in self._numbers.items():
                self._literals[number] = atom(name if name != "\n" else self._spare_name())
                self._literals[-number] = ~self._literals[number]
        return self._literals

    def _spare_name(self) -> str:
        name = "true"
        while name in self._numbers:
            name += "_"
        return name

    def assignment(self, numbers: list[int]) -> dict[str, bool]:
        """The assignment that makes these literals true."""
        names = {number: name if name != "\n" else self._spare_name() for name, number in self._numbers.items()}
        return {names[abs(number)]: number > 0 for number in numbers if abs(number) in names}

    def matrix(self, postfix: list[Any]) -> Matrix | None:
        """The matrix that Prolog has sent.

        None for a term that was too large, or is no matrix over this goal's atoms.
        """
        literals = self.literals()
        rows: list[Row] = []
        stack: list[Item] = []
        try:
            for item in postfix:
                if isinstance(item, int):
                    stack.append(literals[item])
                    continue
                _, length, *tail = item
                start = len(stack) - length
                rows.append((*stack[start:], Tail(literals[tail[0]])) if tail else tuple(stack[start:]))
                stack[start:] = [len(rows) - 1]
        except KeyError:
            return None
        return Matrix(tuple(rows)) if rows else None


class TextGoal(NamedTuple):
    """A term as text, which is read with the prover's operators.

    It is made of nothing but the `syntax` file's lines.
    """

    text: str
    syntax: str

    def __str__(self) -> str:
        return f"text({[ord(char) for char in self.text]})"
