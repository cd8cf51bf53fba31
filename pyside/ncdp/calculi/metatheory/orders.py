"""Termination of a rewrite system, by a lexicographic path order or by interpreting the connectives as functions."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import reduce
from itertools import permutations
from typing import NamedTuple

from ncdp.calculi.calculus import Calculus
from ncdp.rules.language.rule import JUNCTIONS, Rule, is_capital
from ncdp_translations.formula import ARITIES, FALSE, TRUE, Formula, Op, atom, subformulas, substitute
from ncdp_translations.notation import symbolic
from ncdp_translations.spelling import SYMBOLS

_Pair = tuple[Formula, Formula]
_MOST_ORDERS, _MOST_TERMS, _HIGHEST_POWER = 5_040, 2_000, 40


def find_measure(calculus: Calculus) -> str | None:
    """A measure that every rewrite lowers, in words, if one is found."""
    pairs = list(map(_drop_substitutions, calculus.rules))
    is_plain = not (calculus.is_modulo_order or calculus.simplifies)
    return (_find_path_order(pairs) if is_plain else None) or _Interpreter(calculus, pairs).measure()


def _drop_substitutions(rule: Rule) -> _Pair:
    """The two sides of a rule, without its substitutions of a constant, which make no value greater.

    Any other substitution stays a name of its own.
    """
    before, after = rule.sides
    for name, (base, _, new) in reversed(list(rule.substitutions.items())):
        after = substitute(after, {name: base}) if new in (TRUE, FALSE) else after
    return before, after


def _ops_in(*patterns: Formula) -> list[Op]:
    used = {node.op for pattern in patterns for node in subformulas(pattern)}
    return [op for op in ARITIES if op in used]


def _find_path_order(pairs: Sequence[_Pair]) -> str | None:
    """A lexicographic path order for the rules, in words.

    The constants are the least signs, unless a rule rewrites one.
    """
    ops = _ops_in(*(side for pair in pairs for side in pair))
    last = [op for op in ops if not ARITIES[op] and all(before.op != op for before, _ in pairs)]
    for number, first in enumerate(permutations([op for op in ops if op not in last])):
        order = [*first, *last]
        for direction, words in ((1, "from the left"), (-1, "from the right")):
            if number < _MOST_ORDERS and all(_is_above(*pair, order, direction) for pair in pairs):
                signs = " > ".join(SYMBOLS[op].strip() for op in order)
                return f"the lexicographic path order with {signs}, comparing operands {words}"
    return None


def _is_above(s: Formula, t: Formula, order: Sequence[Op], direction: int) -> bool:
    if t.op == "atom" or s.op == "atom":
        return s is not t and t in subformulas(s)
    if any(operand is t or _is_above(operand, t, order, direction) for operand in s.args):
        return True
    if order.index(s.op) > order.index(t.op) or not all(_is_above(s, part, order, direction) for part in t.args):
        return False
    differing = [(one, other) for one, other in zip(s.args, t.args, strict=False) if one is not other][::direction]
    return s.op != t.op or (bool(differing) and _is_above(*differing[0], order, direction))


_Monomial = tuple[str, ...]


class _TooComplexError(Exception):
    pass


class _Value:
    """A polynomial in variables that are at least 2. Some variables stand for 2 to the power of a monomial."""

    def __init__(self, terms: Mapping[_Monomial, int]) -> None:
        self.terms = {monomial: factor for monomial, factor in terms.items() if factor}
        if len(self.terms) > _MOST_TERMS:
            raise _TooComplexError

    def __add__(self, other: "_Value | int") -> "_Value":
        total = Counter(self.terms)
        total.update(_value(other).terms)
        return _Value(total)

    def __mul__(self, other: "_Value | int") -> "_Value":
        total = Counter[_Monomial]()
        if len(self.terms) * len(_value(other).terms) > 10 * _MOST_TERMS:
            raise _TooComplexError
        for one, factor in self.terms.items():
            for second, more in _value(other).terms.items():
                total[tuple(sorted(one + second))] += factor * more
        return _Value(total)


def _value(given: _Value | int | str) -> _Value:
    return given if isinstance(given, _Value) else _Value({(): given} if isinstance(given, int) else {(given,): 1})


def _product(factors: Sequence[_Value]) -> _Value:
    return reduce(_Value.__mul__, factors, _value(1))


class _Powers:
    """The variables that stand for powers of 2, and what is known of them."""

    def __init__(self) -> None:
        self.exponents: dict[str, _Monomial] = {}

    def power(self, exponent: _Value) -> _Value:
        if sum(exponent.terms.values()) > _HIGHEST_POWER:
            raise _TooComplexError
        return _product([self.variable(each) for each, factor in exponent.terms.items() for _ in range(factor)])

    def variable(self, exponent: _Monomial) -> _Value:
        self.exponents[f"2^{exponent}"] = exponent
        return _value(f"2^{exponent}" if exponent else 2)

    def above_zero(self, value: _Value) -> _Value:
        """The same value, in variables that are at least 0: each becomes its lower bound plus such a one.

        For x, y >= 2, we have 2^x >= 2x and 2^(xy) >= 2^x 2^y.
        """
        terms = (_product([self.bound(name) + _value(name) for name in each]) * n for each, n in value.terms.items())
        return sum(terms, _value(0))

    def bound(self, name: str) -> _Value:
        if name not in self.exponents:
            return _value(2)
        first, *others = self.exponents[name]
        return self.above_zero(self.variable((first,)) * self.variable(tuple(others)) if others else _value(first) * 2)


class _Function(NamedTuple):
    """A meaning for a connective, which rises strictly with each argument.

    If it `is_orderless`, it is associative and commutative.
    """

    text: str
    apply: Callable[..., _Value]
    is_orderless: bool = False


_BINARY = (
    _Function("x + y + 1", lambda x, y: x + y + 1, True),
    _Function("xy", lambda x, y: x * y, True),
    _Function("x + y", lambda x, y: x + y, True),
    _Function("2xy", lambda x, y: x * y * 2, True),
    _Function("x + y + 3", lambda x, y: x + y + 3, True),
    _Function("2x + y", lambda x, y: x * 2 + y),
    _Function("x + 2y", lambda x, y: x + y * 2),
)


class _Interpreter:
    """The search for functions under which every rule lowers a formula's value.

    Atoms and constants are 2. A connective that a rule eliminates may also be 1 more than what it becomes.
    """

    def __init__(self, calculus: Calculus, pairs: Sequence[_Pair]) -> None:
        self.is_modulo_order, self.powers = calculus.is_modulo_order, _Powers()
        self.demands = [(*pair, 1) for pair in pairs] + [(*pair, 0) for pair in calculus.simplifications]
        used = _ops_in(*(side for before, after, _ in self.demands for side in (before, after)))
        self.ops = [op for op in used if ARITIES[op]]
        self.functions: dict[Op, _Function] = {}

    def measure(self) -> str | None:
        if not self.complete_functions():
            return None
        signs = {op: SYMBOLS[op] + "x" if op == "not" else f"x{SYMBOLS[op]}y" for op in self.functions}
        listed = "".join(f", {signs[op]} is {function.text}" for op, function in self.functions.items())
        return f"the formula's value, where an atom or a constant is 2{listed}"

    def complete_functions(self) -> bool:
        """Whether the functions that are chosen can be completed."""
        newest = list(self.functions)[-1:]
        for before, after, least in self.demands:
            ops = [op for op in _ops_in(before, after) if ARITIES[op]]
            is_due = set(newest) <= set(ops) <= set(self.functions) and (bool(newest) or not ops)
            if is_due and not self.is_greater(before, after, least):
                return False
        waiting = [op for op in self.ops if op not in self.functions]
        if not waiting:
            return True
        op = next((op for op in waiting if not self.definitions(op) or any(self.eliminations(op))), waiting[0])
        for function in self.candidates(op):
            self.functions[op] = function
            if self.complete_functions():
                return True
        self.functions.pop(op, None)
        return False

    def definitions(self, op: Op) -> list[_Pair]:
        """The rules that eliminate it, and keep each operand."""
        fitting = (each[:2] for each in self.demands if each[0].op == op and all(map(is_capital, each[0].args)))
        keeping = (
            pair for pair in fitting if len(set(pair[0].args)) == ARITIES[op] and {*pair[0].atoms} == {*pair[1].atoms}
        )
        is_open = not (self.is_modulo_order and op in JUNCTIONS)
        return [pair for pair in keeping if is_open and op not in _ops_in(pair[1])]

    def eliminations(self, op: Op) -> Iterator[_Function]:
        for before, after in self.definitions(op):
            if all(other in self.functions for other in _ops_in(after) if ARITIES[other]):
                text = substitute(after, dict(zip(before.args, map(atom, "xy"), strict=False)))

                def apply(*operands: _Value, before: Formula = before, after: Formula = after) -> _Value:
                    return self.value(after, dict(zip(before.args, operands, strict=True))) + 1

                yield _Function(f"1 more than {symbolic(text, 200)}", apply)

    def candidates(self, op: Op) -> list[_Function]:
        unary = [
            _Function("x + 1", lambda x: x + 1),
            _Function("2x", lambda x: x * 2),
            _Function("x²", lambda x: x * x),
            _Function("2^x", self.powers.power),
        ]
        binary = [each for each in _BINARY if each.is_orderless or not (self.is_modulo_order and op in JUNCTIONS)]
        return [*self.eliminations(op), *(unary if op == "not" else binary)]

    def value(self, pattern: Formula, names: Mapping[Formula, _Value]) -> _Value:
        if not pattern.args:
            return names.get(pattern, _value(pattern.name if is_capital(pattern) else 2))
        return self.functions[pattern.op].apply(*(self.value(operand, names) for operand in pattern.args))

    def is_greater(self, before: Formula, after: Formula, least: int) -> bool:
        try:
            lead = self.powers.above_zero(self.value(before, {}) + self.value(after, {}) * -1 + -least)
        except _TooComplexError:
            return False
        return all(factor >= 0 for factor in lead.terms.values())
