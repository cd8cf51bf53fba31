"""Functions of other people's libraries as targets. Each imports its library from the folder in `LIBRARY`."""

import os
import sys

import ncdp

sys.path.insert(0, os.environ.get("LIBRARY", ""))


@ncdp.target("equivalent")
def sympy_anf(formula):
    from sympy.logic.boolalg import to_anf

    return to_anf(ncdp.to_sympy(formula))


@ncdp.target("equivalent")
def sympy_simplify(formula):
    import sympy

    return sympy.simplify(ncdp.to_sympy(formula))


@ncdp.target("equivalent")
def sympy_bool_map(formula):
    """Where the two sides are said to match, one stands in for the other."""
    import sympy

    sides = [ncdp.to_sympy(side) for side in formula.args] if formula.op in ("iff", "xor", "implies") else []
    if len(sides) == 2 and all(side.args for side in sides) and (found := sympy.bool_map(*sides)):
        back = {new: old for old, new in found[1].items()} if isinstance(found[1], dict) else {}
        return formula.substitute({formula.args[0]: ncdp.from_sympy(sides[1].xreplace(back))})
    return formula


@ncdp.target("equisatisfiable")
def pysat_clausify(formula):
    from pysat import formula as f

    f.Formula.cleanup()
    makers = {"not": f.Neg, "and": f.And, "or": f.Or, "implies": f.Implies, "iff": f.Equals, "xor": f.XOr}
    constants = {
        "true": lambda: f.Or(f.Atom("t"), f.Neg(f.Atom("t"))),
        "false": lambda: f.And(f.Atom("t"), f.Neg(f.Atom("t"))),
    }
    return list(formula.fold(makers | constants | {"atom": f.Atom}))


@ncdp.target("equivalent")
def boolean_cnf(formula):
    import boolean

    a = boolean.BooleanAlgebra()
    makers = {"atom": a.Symbol, "not": a.NOT, "and": a.AND, "or": a.OR, "implies": lambda x, y: ~x | y}
    makers |= {"true": lambda: a.TRUE, "false": lambda: a.FALSE}
    makers |= {"iff": lambda x, y: (x & y) | (~x & ~y), "xor": lambda x, y: (x & ~y) | (~x & y)}
    return str(a.cnf(formula.fold(makers)))


@ncdp.target("sat")
def ttable_sat_one(formula):
    from tt import BooleanExpression

    signs = {"and": "and", "or": "or", "implies": "->", "iff": "<->", "xor": "xor"}
    makers = {op: lambda *parts, sign=sign: f"({f' {sign} '.join(parts)})" for op, sign in signs.items()}
    text = formula.fold(makers | {"atom": str, "not": "(not {})".format, "true": lambda: "1", "false": lambda: "0"})
    if not formula.atoms:
        return ncdp.evaluate(formula, {})
    found = BooleanExpression(text).sat_one()
    return found and found._asdict()


@ncdp.target("valid")
def nltk_resolution(text):
    from nltk.inference import ResolutionProver
    from nltk.sem import Expression

    return ResolutionProver().prove(Expression.fromstring(text))
