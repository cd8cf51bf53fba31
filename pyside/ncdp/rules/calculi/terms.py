"""A calculus's formulas as plain terms, which have every connective: ("implies", "p", ("not", "q")).

The terms of TR-VLD are among them.
"""

from typing import cast

from ncdp.rules.calculi.patterns import ARITIES, JUNCTIONS
from ncdp.rules.calculi.syntax import Sequent
from ncdp.rules.terms.plain import NotATermError, Term, is_name
from ncdp_translations.formula import Formula, Op, atom, junction, make
from ncdp_translations.graph import Nested, unnested


def term_of(formula: Formula) -> Term:
    def build(node: Formula, operands: list[Term]) -> Term:
        return node.name or (node.op, *operands)

    return formula.fold(build)


def formula_of(root: Term) -> Formula:
    made: dict[int, Formula] = {}

    def read(term: Term) -> Nested[Formula]:
        if is_name(term):
            return atom(term)
        if type(term) is not tuple or not term or type(term[0]) is not str:
            raise NotATermError(term)
        op, parts = cast(Op, term[0]), term[1:]
        if len(parts) != ARITIES.get(op) and not (op in JUNCTIONS and parts):
            raise NotATermError(term)
        if id(term) not in made:
            operands = []
            for part in parts:
                operands.append((yield read(part)))
            made[id(term)] = junction(op, operands) if op in JUNCTIONS else make(op, tuple(operands))
        return made[id(term)]

    return unnested(read(root))


def terms_of(sequent: Sequent) -> Term:
    return tuple(tuple(map(term_of, side)) for side in sequent)


def sequent_of(sides: Term) -> Sequent:
    return Sequent(*(tuple(map(formula_of, side)) for side in sides))
