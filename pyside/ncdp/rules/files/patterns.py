"""Rules written as `left ~> right`, turned into relations.

A name with a capital stands for any formula, and any other name for a literal. Both sides are read in negation
normal form. `&` and `|` match up to order and grouping, and the outermost one may have further operands.
"""

import re

from ncdp.errors import ParseError
from ncdp.formats import advice
from ncdp.formats.infix import whole_formula
from ncdp.formats.infix_tokens import tokenize
from ncdp.formats.misreading.naming import with_falsum
from ncdp.formats.source import Source
from ncdp.rules import goals as g
from ncdp.rules.calculi.notation import formula_in, require_clear_constants, require_one_reading, tokens_in
from ncdp.rules.calculi.patterns import stands_for_formulas
from ncdp.rules.calculi.statements import ARROW
from ncdp.rules.forward.runnable import Runnable
from ncdp.rules.language.ruleset import DEFINITION_ARGUMENTS, Rule
from ncdp.rules.meaning.tree import Goal, Relation
from ncdp.rules.terms.plain import Sort, Term
from ncdp_translations.formula import FALSE, TRUE, Formula, is_literal, tree_size
from ncdp_translations.nnf import nnf, push_negations

_NAME = re.compile(r"\s*(\w[\w.'-]*(?: [\w.'-]+){0,3})\s*:(?!=)")
_MAX_NODES = 100
_NO_CHOICE, _ANY_CHILD, _ANY_GROUP = range(3)


def read_pattern(source: Source, start: int = 0, end: int | None = None) -> Rule:
    """The rule in this part of the text. One without a name is named by its text."""
    end = len(source.text) if end is None else end
    named = _NAME.match(source.text, start, end)
    if named and named[1] in DEFINITION_ARGUMENTS:
        raise source.error(named.start(1), f"'{named[1]}' is a definition, which only a Python file can replace")
    start = named.end() if named else start
    arrows = list(ARROW.finditer(source.text, start, end))
    if len(arrows) != 1:
        raise source.error(arrows[1].start() if arrows else start, "a rule has one '~>', as in 'A & (A | B) ~> A'")
    left, right = _side(source, start, arrows[0].start()), _side(source, arrows[0].end(), end)
    require_clear_constants(source, start, left, right)
    for name in right.atoms:
        if name not in left.atoms:
            found = re.compile(rf"\b{re.escape(name)}\b").search(source.text, arrows[0].end(), end)
            raise source.error(found.start() if found else end, f"{name} does not occur on the left of '~>'")
    name = named[1] if named else " ".join(source.text[start:end].split())
    place = f"{source.name}:{source.line_of(start)}"
    runnable = Runnable(_relation(nnf(left), nnf(right)), (Sort.FORMULA, Sort.FORMULA))
    return Rule(name, 2, runnable, place=place, sides=(left, right))


def _side(source: Source, start: int, end: int) -> Formula:
    """Besides all that a calculus may write, it may be a whole input, such as `A, B |- C`."""
    text = Source(source.text[start:end].replace("\n", " "), source.name).composed()
    try:
        tokens = with_falsum(tokenize(text))
        side = whole_formula(text, tokens)
    except ParseError as error:
        try:
            side = formula_in(source, tokens_in(source, (start, end)))
        except ParseError:
            raise source.error(start + error.column - 1, advice.without_options(error.cause)) from None
    else:
        require_one_reading(source, [(kind, word, start + offset) for kind, word, offset in tokens], side)
    if tree_size(push_negations(side)) > _MAX_NODES:
        raise source.error(start, f"in negation normal form, a side of a rule may have {_MAX_NODES} nodes")
    return side


def _shape(pattern: Formula) -> object:
    """Equal for patterns that differ only in order and repetition."""
    if is_literal(pattern) or not pattern.args:
        return pattern
    parts = frozenset(map(_shape, pattern.args))
    return (pattern.op, parts) if len(parts) > 1 else next(iter(parts))


def _relation(left: Formula, right: Formula) -> Relation:
    """A rule that the normal form has applied already, such as `A & true ~> A`, has no answers."""
    is_idle = not left.atoms or _shape(left) == _shape(right) or not set(right.atoms) <= set(left.atoms)

    def relation(node: Term, result: Term) -> Goal:
        if is_idle:
            return g.conde()
        match = _Match()
        if is_literal(left):
            match.whole(left, node)
            rewritten = match.built(right)
        else:
            rest = match.operands(left, node, exactly=False)
            rewritten = match.output(g.joino, left.op, match.output(g.appendo, (match.built(right),), rest))
        return g.lall(*match.goals, g.differo(rewritten, node), g.eq(result, rewritten))

    return relation


class _Match:
    """Collects the goals of one pattern, in an order in which each finds its inputs known."""

    def __init__(self) -> None:
        self.goals: list[Goal] = []
        self.bound: dict[str, Term] = {}

    def output(self, goal: Relation, *inputs: Term) -> Term:
        (value,) = g.fresh(1)
        self.goals.append(goal(*inputs, value))
        return value

    def built(self, pattern: Formula) -> Term:
        if pattern is TRUE or pattern is FALSE:
            return g.TRUE if pattern is TRUE else g.FALSE
        if pattern.op == "atom":
            return self.bound[pattern.name]
        if pattern.op == "not":
            return self.output(g.negationo, self.built(pattern.args[0]))
        return self.output(g.joino, pattern.op, tuple(map(self.built, pattern.args)))

    def whole(self, pattern: Formula, node: Term) -> None:
        """The pattern is a compound one, or a name that is not bound yet."""
        if not is_literal(pattern):
            self.goals.append(g.eq(self.operands(pattern, node, exactly=True), ()))
            return
        name = pattern.atoms[0]
        if not stands_for_formulas(name):
            self.goals.append(g.kindo(node, g.LITERAL))
        self.bound[name] = self.output(g.negationo, node) if pattern.args else node

    def operands(self, pattern: Formula, node: Term, exactly: bool) -> Term:
        """Give each operand its share of the node's children. The result is the children left over."""
        self.goals.append(g.kindo(node, pattern.op))
        rest, waiting = self.output(g.childreno, node), list(pattern.args)
        while waiting:
            part = min(waiting, key=self.choices)
            waiting.remove(part)
            if self.choices(part) == _NO_CHOICE:
                taken = self.output(g.partso, pattern.op, self.built(part))
            elif self.choices(part) == _ANY_GROUP:
                taken = rest if exactly and not waiting else self.output(g.groupo, rest)
                self.goals.append(g.differo(taken, ()))
                self.whole(part, self.output(g.joino, pattern.op, taken))
            else:
                taken = (self.output(g.eacho, rest),)
                self.whole(part, taken[0])
            rest = self.output(g.removeo, rest, taken)
        return rest

    def choices(self, part: Formula) -> int:
        """What must be tried for this operand. The fewer, the earlier it is matched."""
        if not is_literal(part):
            return _ANY_CHILD
        name = part.atoms[0]
        return _NO_CHOICE if name in self.bound else _ANY_GROUP if stands_for_formulas(name) else _ANY_CHILD
