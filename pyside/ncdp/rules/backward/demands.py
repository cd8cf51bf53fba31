"""What a goal with a known output says about the meaning of its unknown input."""

from ncdp.rules.backward.bindings import Bindings
from ncdp.rules.backward.propagation import Waiting
from ncdp.rules.meaning.tree import Call
from ncdp.rules.terms.nodes import DELTA0, DELTA1
from ncdp.rules.terms.plain import FALSE, TRUE, Term, formula_of
from ncdp_translations import formula as formulas
from ncdp_translations.formula import Formula, conjunction, disjunction
from ncdp_translations.semantics import truth_table
from ncdp_translations.synthesis.by_shape import Demand, leaves_of


def demand_on(hole: Term, entry: Waiting, bindings: Bindings) -> Demand | None:
    """What a waiting goal demands of a hole, which must be its only unknown input.

    A changed definition may break what demands rest on.
    """
    call = entry.goal
    if not isinstance(call, Call) or not call.declaration.demand or entry.context.definitions.changed:
        return None
    inputs = call.arguments[: call.declaration.inputs]
    holding = [term for term in inputs if bindings.unknown(term) is not None]
    if len(holding) != 1 or any(unknown is not hole for unknown in bindings.unknowns(holding[0])):
        return None
    known = [bindings.value(term) if bindings.unknown(term) is None else None for term in call.arguments]
    demand = call.declaration.demand(*known)
    if demand is None or bindings.walk(holding[0]) is hole:
        return demand
    # A term is monotone in its hole: it is `least | (hole & most)`.
    least, most = (formula_of(bindings.value_if(holding[0], hole, constant)) for constant in (FALSE, TRUE))
    never = (demand.true & ~most) | (demand.false & least)
    once_false = None if demand.once_false is None or truth_table(~most, most.atoms) else ~least
    return Demand((demand.true & ~least) | never, (demand.false & most) | never, once_false=once_false)


def of_specialization(a: Term, literals: Term, b: Term) -> Demand | None:
    if literals is None or b is None:
        return None
    assumed, result = conjunction(map(formula_of, literals)), formula_of(b)
    return Demand(assumed & result, assumed & ~result, leaves=tuple(leaves_of(b)))


def of_set(which: Term, a: Term, literals: Term) -> Demand | None:
    if which is None or literals is None:
        return None
    parts: list[Formula] = list(map(formula_of, literals))
    true = disjunction(parts) if which == DELTA1 else formulas.FALSE
    return Demand(true, ~conjunction(parts) if which == DELTA0 else formulas.FALSE, leaves=literals)
