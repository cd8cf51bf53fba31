"""From a tree of possible worlds to a classical formula, and from its countermodels back to Kripke models.

Many non-theorems have such a countermodel, also where the tree of possible worlds would first grow exponentially.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from math import inf

from ncdp.logics.intuitionistic.worlds import Claim, Condition, Cut, L, N, P, PossibleWorld, Subformulas
from ncdp_translations.formula import (
    FALSE,
    TRUE,
    Formula,
    atom,
    complement,
    conjunction,
    iff,
    implies,
    make,
    require_usual_connectives,
    subformulas,
)
from ncdp_translations.graph import TooLargeError
from ncdp_translations.nnf import join
from ncdp_translations.semantics import Kripke, World

MAX_CLAIMS = 500_000
_SUBFORMULAS_FOR_A_CLAIM = 20
"""Each world has tables over all subformulas. So many entries take about as much memory as one claim."""
_CUT_COST = 100
"""A reason that visits a world costs 1. One that needs a world which has not been grown costs this."""
_MAX_COST = 1e12


@dataclass(eq=False)
class _Place:
    """One world in one translation: its claims in order, and the name of each atom that it mentions."""

    world: PossibleWorld
    number: int
    parent: "_Place | None" = field(repr=False)
    conditions: dict[Claim, Condition] = field(default_factory=dict)
    children: dict[int, "_Place"] = field(default_factory=dict, repr=False)
    names: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class ReadModel:
    """A Kripke model. It refutes the formula if each of the `cuts`, a key at a world's number, is refuted there."""

    model: Kripke
    cuts: list[tuple[int, PossibleWorld, int]]


def root_world(formula: Formula) -> PossibleWorld:
    table = Subformulas(formula)
    return PossibleWorld(table, table.whole)


def to_classical(formula: Formula) -> Formula:
    """A formula that is classically valid exactly if this one is intuitionistically valid."""
    return Classical(root_world(formula), "none").formula


class Classical:
    """The translation for the worlds grown so far. Atom p at world 3 is `p_w3`, and key 7 there is `k7_x3`."""

    def __init__(self, root: PossibleWorld, cut: Cut) -> None:
        self.table = root.table
        self.places = [_Place(root, 0, None)]
        room = MAX_CLAIMS
        for place in self.places:
            self._walk(place, cut)
            room -= len(place.conditions) + len(self.table.ops) // _SUBFORMULAS_FOR_A_CLAIM
            if room < 0:
                raise TooLargeError(f"the tree of possible worlds has more than {len(self.places):,} worlds")
        built: dict[_Place, dict[Claim, Formula]] = {}
        for place in reversed(self.places):
            built[place] = self._formulas(place, {key: built.pop(child) for key, child in place.children.items()})
        refutation, persistence = built[self.places[0]][root.goal, L], self._persistence()
        self.formula = implies(conjunction(persistence), ~refutation) if persistence else complement(refutation)

    def _is_inherited(self, claim: Claim) -> bool:
        node, mode = claim
        return mode == P and self.table.ops[node] == "implies"

    def _walk(self, place: _Place, cut: Cut) -> None:
        world, found = place.world, {}
        stack = [(world.goal, L), *filter(self._is_inherited, place.parent.conditions if place.parent else ())]
        while stack:
            if (claim := stack.pop()) not in found:
                condition = found[claim] = world.condition(claim, cut)
                stack += condition.claims
        place.conditions = dict(sorted(found.items()))
        for (node, _), condition in place.conditions.items():
            if condition.op == "atom":
                name = self.table.formulas[node].name
                place.names[name] = f"{name}_w{place.number}"
            elif condition.key is not None and condition.key in world.children:
                place.children[condition.key] = _Place(world.children[condition.key], len(self.places), place)
                self.places.append(place.children[condition.key])

    def _formulas(self, place: _Place, children: dict[int, dict[Claim, Formula]]) -> dict[Claim, Formula]:
        """The formula for each claim at a world.

        A key that is claimed both ways gets an atom, which settles `A => A` at once.
        """
        made: dict[Claim, Formula] = {}
        for claim, (op, claims, key) in place.conditions.items():
            node, mode = claim
            if op in ("atom", "true", "false"):
                leaf = TRUE if op == "true" else FALSE
                leaf = atom(place.names[self.table.formulas[node].name]) if op == "atom" else leaf
                made[claim] = leaf if mode == P else complement(leaf)
                continue
            parts = [children[key][key, L] if key in children else join(op, map(made.__getitem__, claims))]
            if self._is_inherited(claim):
                parts += [child[claim] for child in children.values()]
            is_key = self.table.ops[node] in ("implies", "iff")
            if is_key and (node, P) in place.conditions and {(node, L), (node, N)} & place.conditions.keys():
                label = atom(f"k{node}_x{place.number}")
                parts.insert(0, label if mode == P else ~label)
            made[claim] = join("and", parts)
        return made

    def _persistence(self) -> list[Formula]:
        found = []
        for place in self.places:
            for name, here in place.names.items():
                below = place.parent
                while below and name not in below.names:
                    below = below.parent
                if below:
                    found.append(implies(atom(below.names[name]), atom(here)))
        return found

    def cuts(self) -> list[tuple[PossibleWorld, int]]:
        """The keys for which a weaker claim stands."""
        keys = ((place, condition.key) for place in self.places for condition in place.conditions.values())
        return [(place.world, key) for place, key in keys if key is not None and key not in place.children]

    def read(self, assignment: Mapping[str, bool]) -> ReadModel:
        """Follow one cheap reason for the assignment's falsifying the formula, and keep the worlds that it visits."""
        costs: dict[_Place, dict[Claim, float]] = {}
        for place in reversed(self.places):
            costs[place] = self._costs(place, assignment, costs)
        worlds: list[World] = []
        cuts: list[tuple[int, PossibleWorld, int]] = []
        visits: list[tuple[_Place, int | None, list[Claim]]] = [(self.places[0], None, [])]
        for number, (place, parent, inherited) in enumerate(visits):
            true = {name for name, here in place.names.items() if assignment.get(here)}
            worlds.append(World(parent, tuple(sorted(true.union(() if parent is None else worlds[parent].true)))))
            used = self._reason(place, [(place.world.goal, L), *inherited], costs[place])
            inherited = list(filter(self._is_inherited, used))
            for key in (key for claim in used if (key := place.conditions[claim].key) is not None):
                if key in place.children:
                    visits.append((place.children[key], number, inherited))
                else:
                    cuts.append((number, place.world, key))
        return ReadModel(tuple(worlds), cuts)

    def _costs(
        self, place: _Place, assignment: Mapping[str, bool], later: dict[_Place, dict[Claim, float]]
    ) -> dict[Claim, float]:
        """Infinite for a claim that the assignment does not support."""
        cost: dict[Claim, float] = {}
        for claim, (op, claims, key) in place.conditions.items():
            if op in ("atom", "true", "false"):
                node, mode = claim
                is_true = op == "true" or assignment.get(place.names.get(self.table.formulas[node].name, ""), False)
                cost[claim] = 0 if is_true == (mode == P) else inf
            elif key is not None and key in place.children:
                cost[claim] = 1 + later[place.children[key]][key, L]
            else:
                parts = [cost[part] for part in claims]
                total = min(parts) if op == "or" else inf if inf in parts else min(sum(parts), _MAX_COST)
                cost[claim] = total if key is None else total + _CUT_COST
                if self._is_inherited(claim) and any(later[child][claim] == inf for child in place.children.values()):
                    cost[claim] = inf
        return cost

    def _reason(self, place: _Place, stack: list[Claim], cost: dict[Claim, float]) -> list[Claim]:
        used: dict[Claim, None] = {}
        while stack:
            if (claim := stack.pop()) not in used:
                used[claim] = None
                op, claims, key = place.conditions[claim]
                if key is None:
                    stack += [min(claims, key=cost.__getitem__)] if op == "or" else claims
        return list(used)


def forced_below(formula: Formula) -> Formula:
    """The lower world forces the formula. Atom p holds there if `p_w0` does, and above if that or `p_w1` does."""
    require_usual_connectives(formula)
    below: dict[Formula, Formula] = {}
    above: dict[Formula, Formula] = {}
    for node in subformulas(formula):
        lower, upper = (tuple(world[operand] for operand in node.args) for world in (below, above))
        if node.name:
            below[node] = atom(f"{node.name}_w0")
            above[node] = below[node] | atom(f"{node.name}_w1")
        elif node.op in ("not", "xor"):
            below[node] = above[node] = ~(upper[0] if node.op == "not" else iff(*upper))
        else:
            below[node], above[node] = make(node.op, lower), make(node.op, upper)
            if node.op in ("implies", "iff"):
                below[node] &= above[node]
    return below[formula]


def two_worlds(formula: Formula, assignment: Mapping[str, bool]) -> Kripke:
    """The model that an assignment to the atoms of `forced_below` describes."""
    below = {name for name in formula.atoms if assignment.get(f"{name}_w0")}
    above = below | {name for name in formula.atoms if assignment.get(f"{name}_w1")}
    return World(None, tuple(sorted(below))), World(0, tuple(sorted(above)))
