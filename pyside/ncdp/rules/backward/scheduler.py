"""The search on plain terms, up to a bound on the size of the unknowns.

Run forwards, it goes depth first and from left to right. Otherwise a goal that cannot go on waits for a variable, and
whatever needs no choice is done first. Then it chooses, in this order:

1. a clause of the latest `conde`;
2. a whole unknown formula, among those that mean what the waiting goals demand;
3. a step of a relation whose output is known, if the input that this builds counts towards the bound;
4. the next piece of an unknown: a connective, a further operand, a name or a number;
5. a step of any other relation, which itself counts towards the bound.

So a known output picks the clauses or the meaning, and only what it leaves open is enumerated.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import count, islice

from ncdp.rules.backward import constraints
from ncdp.rules.backward.demands import demand_on
from ncdp.rules.backward.domains import DOMAINS, GROWING
from ncdp.rules.backward.propagation import NewNames, Propagation, Waiting
from ncdp.rules.backward.sizes import Weighing
from ncdp.rules.meaning.tree import All, Call, Eq, Goal, OneOf
from ncdp.rules.terms.plain import FALSE, TRUE, Sort, Term
from ncdp_translations.synthesis.listing import MAX_ATOMS, Synthesis

_NAME, _NUMBER, _FORMULA = (
    vars(goal)["declaration"] for goal in (constraints.nameo, constraints.numbero, DOMAINS[Sort.FORMULA])
)


class Scheduler(Propagation):
    def solutions(self, goal: Goal, bound: int) -> Iterator[None]:
        """Yield once for each solution.

        Its answer is then in the bindings, and the goals that still wait are its constraints.

        Afterwards `next_bound` is the least size that was too large.
        """
        self.bound, self.next_bound, start = bound, math.inf, self.branch()
        self._choose([goal])
        while self.choices:
            mark, branch, alternatives = self.choices[-1]
            self.bindings.undo(mark)
            self.restore(branch)
            alternative = next(alternatives, None)
            if alternative is None:
                self.choices.pop()
                continue
            self.todo = alternative, self.todo
            while self._propagate():
                weighing = Weighing(self.bindings, self.floors)
                size = self.forced + sum(weighing.size(*unknown) for unknown in self.unknowns)
                if size > bound:
                    self.next_bound = min(self.next_bound, size)
                    break
                if not (
                    self._took_clause()
                    or self._fill_hole(weighing, bound - size)
                    or self._take_step_back(weighing)
                    or self._grew()
                    or self._try_forcing()
                ):
                    yield
                    break
                if self.todo is None:  # a choice was put on the stack
                    break
        self.restore(start)

    def calls(self) -> list[Call]:
        return [entry.goal for entry in self.waiting if isinstance(entry.goal, Call)]

    def _take(self, goal: Call | OneOf) -> None:
        self.context = next(entry.context for entry in self.waiting if entry.goal is goal)
        self.waiting = tuple([entry for entry in self.waiting if entry.goal is not goal])

    def _took_clause(self) -> bool:
        for entry in reversed(self.waiting):
            if isinstance(entry.goal, OneOf):
                self._take(entry.goal)
                return not self._choose(entry.goal.clauses)
        return False

    def _fill_hole(self, weighing: Weighing, room: int) -> bool:
        """Try to fill a hole by its meaning.

        A lone goal's clauses are the shorter way, while its known output is at least half of the unknown.
        """
        calls = self.calls()
        for domain in (call for call in calls if call.declaration is _FORMULA):
            hole = self.bindings.walk(domain.arguments[0])
            entries = self.waiting if len(self.names) <= MAX_ATOMS and self._is_unknown(hole) else ()
            demands = [(entry, demand) for entry in entries if (demand := demand_on(hole, entry, self.bindings))]
            held = [call for call in calls if call.declaration.demand and self._is_ready(call)]
            least, demanding = weighing.size(hole, Sort.FORMULA), sum(entry.goal in held for entry, _ in demands)
            if held and (not demanding or (demanding == 1 and room + least <= 2 * max(least, 1))):
                return self._try_expanding(held[0])
            if demands:
                self._take(domain)
                room += least
                synthesis = Synthesis([demand for _, demand in demands], self.names, self._spare_names(room))
                self.next_bound = min(self.next_bound, self.bound + 1 if synthesis.is_possible else math.inf)
                return not self._choose(self._fillings(hole, synthesis, room, [entry for entry, _ in demands]))
        return False

    def _is_ready(self, call: Call) -> bool:
        return any("<" not in mode and self._find_missing(call, mode) is None for mode in call.declaration.ready)

    def _fillings(self, hole: Term, synthesis: Synthesis, room: int, entries: Sequence[Waiting]) -> Iterator[Goal]:
        """The ways to fill a hole.

        The order of operands is chosen last, for the formulas that give the right outputs up to order.
        """
        yield from (Eq(hole, TRUE), Eq(hole, FALSE))
        for size in range(1, room + 1) if synthesis.is_possible else ():
            for term in synthesis.of_size(size):
                if all(self._may_fit(hole, term, entry) for entry in entries):
                    yield from (All((Eq(hole, each), NewNames(names))) for each, names in synthesis.orders(term))  # type: ignore[arg-type]

    def _may_fit(self, hole: Term, term: Term, entry: Waiting) -> bool:
        assert isinstance(entry.goal, Call)
        bindings, declaration = self.bindings, entry.goal.declaration
        arguments = bindings.value_if(entry.goal.arguments, hole, term)
        inputs, outputs = arguments[: declaration.inputs], arguments[declaration.inputs :]
        known = [index for index, output in enumerate(outputs) if bindings.unknown(output) is None]
        found = self.evaluator.outputs(declaration, inputs, entry.context.definitions)
        return found is None or any(all(bindings.are_alike(each[n], outputs[n]) for n in known) for each in found)

    def _take_step_back(self, weighing: Weighing) -> bool:
        """Try to run a goal backwards.

        The one nearest to the root goes first, so that a wrong choice is refuted before the next.
        """
        inputs = {
            id(self.bindings.walk(call.arguments[mode.index("<")])): call
            for call in self.calls()
            for mode in call.declaration.ready
            if "<" in mode and self._find_missing(call, mode) is None
        }
        call = next((inputs[variable] for variable in weighing.counted if variable in inputs), None)
        return call is not None and self._try_expanding(call)

    def _try_expanding(self, call: Call) -> bool:
        self._take(call)
        return self._expand(call)

    def _grew(self) -> bool:
        calls = self.calls()
        if growing := next((call for call in calls if call.declaration in GROWING), None):
            return self._try_expanding(growing)
        for call in calls:
            if call.declaration is _NAME:
                return not self._choose(self._namings(call.arguments[0]))
            if call.declaration is _NUMBER and self._is_unknown(call.arguments[0]):
                numbers = range(-self.bound - 1, self.bound + 2)
                return not self._choose(Eq(call.arguments[0], number) for number in sorted(numbers, key=abs))
        for only_holes in (True, False):
            for call in calls:
                if domains := self._bound_unknowns(call, only_holes, (*DOMAINS, None)):
                    return self._push(domains)
        return False

    def _spare_names(self, most: int) -> list[str]:
        names = (f"{letter}{suffix or ''}" for suffix in count() for letter in "pqrstuvw")
        return list(islice((name for name in names if name not in self.names), most))

    def _namings(self, variable: Term) -> list[Goal]:
        """New names are taken in order, so answers that differ only in those come once."""
        new = self._spare_names(1)
        return [*(Eq(variable, name) for name in self.names), All((Eq(variable, *new), NewNames(new)))]  # type: ignore[arg-type]

    def _try_forcing(self) -> bool:
        call = next((call for call in self.calls() if call.declaration.body), None)
        if call is not None:
            self.forced += 1
        return call is not None and self._try_expanding(call)
