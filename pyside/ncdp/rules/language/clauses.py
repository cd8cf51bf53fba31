"""The translation of a rule to a Horn clause.

A calculus runs the clause as a kanren relation, and prints it as Prolog. TR-VLD spells it in its own vocabulary.

A clause's variables are a pattern's names. Its goals come in an order in which each finds its inputs known, and are:

    select(X, Xs, Rest)          X is an item of Xs, and Rest has the others; likewise pick, on a side of a sequent
    member(X, Xs)
    split(Xs, Some, Others)      in every way
    append(Xs, Ys, Zs)
    marked(Mark, Xs, Ys)         Ys are the Xs, each under the mark of a context such as []Γ
    some_marked(Mark, Ys, Xs, Rest)
                                 Xs are some of Ys without the mark, in every way; all_marked takes all that have it
    letter(P)                    P is an atom; will_be_letter waits until P is known
    new_letter(Xs, Ys, P)        P is an atom that none of them has
    subformula(Xs, Ys, A)        A is a subformula of one of Xs or Ys
    absent(P, X)                 and absent_from_all, on a list: P does not occur in X
    substituted(Old, New, X, Y)  and substituted_all, on a list; constants are simplified away
    simplified(X, Y)
    operands(Op, X, Xs)          those of the conjunction or disjunction X, up to grouping
    parts(Op, X, Xs)             the same, or else just X
    group(Xs, Some, Rest)        Some are one or more of Xs
    removed(Some, Xs, Rest)
    joined(Op, Xs, X)            X has the operands Xs, of which there is at least one
    negation(X, Y)               Y is the negation of X, in negation normal form
"""

from collections import Counter
from collections.abc import Sequence
from typing import Literal, NamedTuple

from ncdp.rules.language.rule import JUNCTIONS, LEFT, RIGHT, Rule, Sequent, depth_of, is_capital, is_letter, names_in
from ncdp_translations.formula import Formula, atom, is_literal, make
from ncdp_translations.names import helper_prefix

Strategy = Literal["sequents", "tableau", "innermost", "modulo order", "trvld"]
"""Where a rule is tried, which decides how it matches. The last three are for rewrite rules.

`innermost` matches a formula as it was typed. `modulo order` matches `&` and `|` up to order and grouping. `trvld` does
so too, on negation normal form: there `~A` matches the negation of any formula, and a small letter any literal.
"""


Purpose = Literal["meaning", "search", "unifying"]
"""What a clause is for. It says what a capital may be that only the premises of a sequent rule have.

For its `meaning`, that is any subformula. In a `search`, the whole of a major premise such as `A -> B` must be one.
A `unifying` clause leaves it a variable, and so also works on sequents that have variables.
"""


class Items(NamedTuple):
    """A list that begins with these, and goes on with the list `rest` if there is one."""

    first: Sequence[Formula]
    rest: Formula | None = None


class Mark(NamedTuple):
    """A marked context, as a pattern for each of its formulas."""

    context: Formula


Argument = Formula | Items | Mark | str
"""Text is a connective."""
Pair = tuple[Items, Items]


class ClauseGoal(NamedTuple):
    """One goal of a clause. If it `is_test`, its first argument is known already, so that one answer is enough."""

    predicate: str
    arguments: tuple[Argument, ...]
    is_test: bool = False


class HornClause(NamedTuple):
    """The Horn clause of a rule.

    In a tableau, the `conclusion` is the whole branch, and `used` is what the rule found on it.
    """

    conclusion: Pair
    premises: list[Pair]
    goals: list[ClauseGoal]
    used: Sequent


def make_clause(
    rule: Rule, strategy: Strategy, simplifies: bool = False, is_greedy: bool = False, purpose: Purpose = "meaning"
) -> HornClause:
    """The rule's Horn clause. If it `simplifies`, constants are simplified away in what the rule builds.

    If it `is_greedy`, a marked context takes all that fits it, and the clause has only those instances of the rule.
    """
    writer = _Writer(rule, strategy, simplifies, purpose if strategy == "sequents" else "meaning")
    if strategy not in ("sequents", "tableau"):
        return writer.rewrite()
    conclusion = writer.on_branch() if strategy == "tableau" else writer.in_sequent(is_greedy)
    writer.after_matching(conclusion)
    premises = [(writer.build_side(premise.left), writer.build_side(premise.right)) for premise in rule.premises]
    return HornClause(conclusion, premises, writer.goals, rule.conclusion)


def operands_of(pattern: Formula) -> list[Formula]:
    """The operands of a conjunction or disjunction, up to grouping."""
    return [
        part for operand in pattern.args for part in (operands_of(operand) if operand.op == pattern.op else [operand])
    ]


class _Writer:
    """The writer of one clause. It collects the goals, and knows which names they have bound so far."""

    def __init__(self, rule: Rule, strategy: Strategy, simplifies: bool, purpose: Purpose) -> None:
        self.rule, self.simplifies, self.purpose = rule, simplifies, purpose
        self.is_modulo_order, self.is_normal_form = strategy in ("modulo order", "trvld"), strategy == "trvld"
        self.goals: list[ClauseGoal] = []
        self.known: set[Formula] = set()
        self.counts = Counter[str]()

    def new(self, stem: str) -> Formula:
        taken = [name.name for name in self.rule.names]
        prefix = stem + "_" if stem in taken else stem
        self.counts[prefix] += 1
        return atom(f"{helper_prefix(prefix, taken)}{self.counts[prefix] - 1}" if self.counts[prefix] > 1 else prefix)

    def call(self, predicate: str, *arguments: Argument) -> None:
        self.goals.append(ClauseGoal(predicate, arguments))

    def output(self, stem: str, predicate: str, *inputs: Argument) -> Formula:
        self.call(predicate, *inputs, result := self.new(stem))
        return result

    def learn(self, *patterns: Formula) -> None:
        for name in names_in(patterns):
            if name not in self.known and is_letter(name):
                self.call("will_be_letter" if self.purpose == "unifying" else "letter", name)
            self.known.add(name)

    def is_known(self, pattern: Formula) -> bool:
        return self.known.issuperset(names_in([pattern]))

    def find(self, predicate: str, pattern: Formula, *others: Argument) -> None:
        self.goals.append(
            ClauseGoal(predicate, (pattern, *others), self.is_known(pattern) and self.purpose != "unifying")
        )
        self.learn(pattern)

    def take_next(self, waiting: list[tuple[int, Formula]]) -> tuple[int, Formula]:
        """Take the pattern that fits the fewest formulas.

        Of bare names, one on the right goes first, since few stand there.
        """
        chosen = max(waiting, key=lambda each: (self.is_known(each[1]), depth_of(each[1]), each[0]))
        waiting.remove(chosen)
        return chosen

    def on_branch(self) -> Pair:
        lists = self.new("Ts"), self.new("Fs")
        waiting = [(side, pattern) for side in (LEFT, RIGHT) for pattern in self.rule.conclusion[side]]
        while waiting:
            side, pattern = self.take_next(waiting)
            self.find("member", pattern, lists[side])
        return Items((), lists[LEFT]), Items((), lists[RIGHT])

    def in_sequent(self, is_greedy: bool) -> Pair:
        """A side without a context, and with at most one formula, is matched in the clause's head."""
        heads, rests, waiting = [], {}, []
        for side, stem in ((LEFT, "Left"), (RIGHT, "Right")):
            formulas, contexts = self.rule.formulas(self.rule.conclusion[side]), self.contexts(side)
            if not contexts and len(formulas) < 2:
                heads.append(Items(formulas))
                self.learn(*formulas)
            else:
                rests[side] = self.new(stem) if formulas else self.name_rest(contexts, stem)
                heads.append(Items((), rests[side]))
                waiting += [(side, pattern) for pattern in formulas]
        while waiting:
            side, pattern = self.take_next(waiting)
            contexts, is_last = self.contexts(side), all(other != side for other, _ in waiting)
            if is_last and not contexts:
                self.find("pick", pattern, rests[side], Items(()))
            else:
                rest = self.name_rest(contexts) if is_last else self.new("Rest")
                self.find("pick", pattern, rests[side], rest)
                rests[side] = rest
        for side, rest in rests.items():
            self.share_out(rest, self.contexts(side), is_greedy)
        return heads[LEFT], heads[RIGHT]

    def contexts(self, side: int) -> list[Formula]:
        """Those on one side of the conclusion, the marked ones first."""
        return sorted(self.rule.contexts_in(self.rule.conclusion[side]), key=lambda context: bool(context.name))

    def name_rest(self, contexts: Sequence[Formula], stem: str = "Rest") -> Formula:
        """The variable for the formulas that these contexts are to share."""
        return contexts[0] if len(contexts) == 1 and contexts[0].name else self.new(stem)

    def share_out(self, rest: Formula, contexts: Sequence[Formula], is_greedy: bool) -> None:
        for place, context in enumerate(contexts, 1):
            (name,) = names_in([context])
            others = self.name_rest(contexts[place:]) if contexts[place:] else None
            if others is None and not context.name:
                self.call("marked", Mark(context), name, rest)
            elif others is not None and context.name:
                self.call("split", rest, context, others)
            elif others is not None:
                self.call("all_marked" if is_greedy else "some_marked", Mark(context), rest, name, others)
            rest = rest if others is None else others

    def after_matching(self, conclusion: Pair) -> None:
        for name in self.rule.chosen if self.purpose != "unifying" else ():
            if name not in self.known:
                self.call("subformula", *conclusion, part := self.find_major_part(name))
                self.learn(part)
        for count, name in enumerate(self.rule.fresh):
            left, right = conclusion
            self.call("new_letter", Items([*self.rule.fresh[:count], *left.first], left.rest), right, name)
            self.known.add(name)
        for name, (base, old, new) in self.rule.substitutions.items():
            self.call("substituted_all" if name in self.rule.contexts else "substituted", old, new, base, name)
        for letter, place in self.rule.absences:
            self.call("absent_from_all" if place in self.rule.contexts else "absent", letter, place)

    def find_major_part(self, name: Formula) -> Formula:
        """For a search, the largest formula of a premise that ties this capital to another name."""
        items = (item for premise in self.rule.premises for item in self.rule.formulas(premise.items))
        tied = [item for item in items if name in names_in([item]) and item.atoms[1:]]
        is_plain = self.purpose == "search" and is_capital(name) and not (self.simplifies or self.rule.fresh)
        return max(tied, key=depth_of, default=name) if is_plain else name

    def build_side(self, side: Sequence[Formula]) -> Items:
        formulas = [
            self.output("Simple", "simplified", pattern) if self.simplifies and pattern.args else pattern
            for pattern in self.rule.formulas(side)
        ]
        rest = None
        for context in reversed(self.rule.contexts_in(side)):
            listed = context if context.name else self.output("Marked", "marked", Mark(context), *names_in([context]))
            rest = listed if rest is None else self.output("Both", "append", listed, rest)
        return Items(formulas, rest)

    def rewrite(self) -> HornClause:
        """The clause of a rewrite rule.

        Modulo order, the outermost conjunction or disjunction may have further operands.
        """
        before, after = self.rule.sides
        if not (self.is_modulo_order and before.op in JUNCTIONS):
            inner: list[tuple[Formula, Formula]] = []
            head, rest = self.skeleton(before, inner), None
            self.learn(head)
            self.match_inner(inner)
        else:
            head = self.new("Before")
            rest = self.operands(before, head, exactly=False)
        conclusion = Items(()), Items([head])
        self.after_matching(conclusion)
        if rest is not None:
            assert isinstance(rest, Formula)
            after = self.output("After", "joined", before.op, Items([after], rest))
        return HornClause(conclusion, [(Items(()), Items([after]))], self.goals, self.rule.conclusion)

    def skeleton(self, pattern: Formula, inner: list[tuple[Formula, Formula]]) -> Formula:
        """The part of a pattern that unification can match. Each other part gets a variable, and goes to `inner`."""
        if (self.is_modulo_order and pattern.op in JUNCTIONS) or (self.is_normal_form and pattern.op == "not"):
            inner.append((pattern, self.new("Inner")))
            return inner[-1][1]
        return make(pattern.op, tuple(self.skeleton(part, inner) for part in pattern.args)) if pattern.args else pattern

    def match_inner(self, inner: list[tuple[Formula, Formula]]) -> None:
        for pattern, variable in inner:
            if pattern.op in JUNCTIONS:
                self.operands(pattern, variable, exactly=True)
            else:
                (name,) = pattern.args
                if is_letter(name):  # tested first, since negating a large formula is costly
                    self.call("letter", variable)
                self.call("negation", variable, name)
                self.known.add(name)

    def takes_group(self, part: Formula) -> bool:
        """Whether this operand of a pattern may stand for several operands of the formula."""
        if self.is_normal_form and is_literal(part):
            return self.is_known(part) or is_capital(names_in([part])[0])
        return is_capital(part)

    def operands(self, pattern: Formula, variable: Formula, exactly: bool) -> Argument:
        """Match each operand of the pattern, and give those of the formula that are left over.

        One that takes a group has the most choices, so it waits until last. Of the others, the deepest fail soonest
        and go first; but TR-VLD promises the order in which they are written.
        """
        rest: Argument = self.output("Operands", "operands", pattern.op, variable)
        waiting = sorted(operands_of(pattern), key=lambda part: 0 if self.is_normal_form else -depth_of(part))
        while waiting:
            part = min(waiting, key=lambda part: (not self.is_known(part), self.takes_group(part)))
            waiting.remove(part)
            others = Items(()) if exactly and not waiting else self.new("Rest")
            inner: list[tuple[Formula, Formula]] = []
            if not self.takes_group(part):
                self.find("select", self.skeleton(part, inner), rest, others)
            elif self.is_known(part):
                self.call("removed", self.output("Parts", "parts", pattern.op, part), rest, others)
            else:
                some = rest if isinstance(others, Items) else self.new("Some")
                if some is not rest:
                    self.call("group", rest, some, others)
                self.call("joined", pattern.op, some, joined := self.skeleton(part, inner))
                self.learn(joined)
            self.match_inner(inner)
            rest = others
        return rest
