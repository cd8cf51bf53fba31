"""Single faults for the Prolog program and the TR-VLD rules: (name, text, its replacement)."""

# ruff: noqa: E501
from support import OWN_PROGRAM, ROOT, mutated

OWN_RULES = ROOT / "pyside" / "ncdp" / "rules" / "sets" / "trvld.py"

PROLOG = [
    ("empty clause: first place only", "true ; has_empty_clause(Clauses) )", "true ; Clauses == none )"),
    ("empty clause: any unit counts", "Clause == [] ->", "( Clause == [] ; Clause = [-_] ) ->"),
    ("unit: made true", "valid_when(Matrix, Opposite, Unit).", "valid_when(Matrix, Unit, Opposite)."),
    ("unit: any first literal", "Clause = [Only], Only", "Clause = [Only|_], Only"),
    ("unit: a pair counts", "Clause = [Only], Only", "( Clause = [Only] ; Clause = [_,Only] ), Only"),
    ("beta: no first call", "    dp([[First]|Clauses]),\n", ""),
    ("beta: no second call", "    dp([[Second]|Clauses]),\n", ""),
    ("beta: no third call", "dp([Others|Clauses]).", "Others = _."),
    ("beta: first call alone", "dp([[First]|Clauses])", "dp([[First]])"),
    ("beta: third call alone", "dp([Others|Clauses])", "dp([Others])"),
    ("splitting: no true case", "    valid_when(Matrix, Literal, Opposite),\n", ""),
    ("splitting: no false case", "valid_when(Matrix, Opposite, Literal).", "true."),
    ("splitting: either case", "Opposite),\n    valid_when(Matrix, Opposite, Literal).", "Opposite)\n    ;   Matrix \\== [], selLit(Matrix, L, O), valid_when(Matrix, O, L)."),
    ("complement: keeps a minus", "Opposite = Atom ;", "Opposite = -Atom ;"),
    ("reduce: no elimination", "->  Reduced = [[]]\n    ;   Head", "->  reduce(Elements, True, False, Reduced)\n    ;   Head"),
    ("reduce: simplify drops the rest", "->  reduce(Elements, True, False, Reduced)", "->  Reduced = []"),
    ("reduce: tail keeps its values", "reduce(Elements, True, False, Tail)", "reduce(Elements, False, True, Tail)"),
    ("reduce: assign true gives false", "True  -> Reduced = [[]]", "True  -> Reduced = []"),
    ("reduce: assign false gives true", "False -> Reduced = []  ", "False -> Reduced = [[]]"),
    ("attach: unwraps any list", "Head = [Only] ->", "Head = [Only|_] ->"),
    ("attach: loses the head", "List = [Head|Tail] )", "Head = _, List = Tail )"),
    ("attach: ignores an absorbing tail", "-> List = Tail ;", "-> List = [Head] ;"),
]  # fmt: skip

RULES = [
    ("junction: absorbing gives neutral", "eq(result, absorbing)]", "eq(result, neutral)]"),
    ("junction: empty gives absorbing", "eq(children, ()), eq(result, neutral)", "eq(children, ()), eq(result, absorbing)"),
    ("specialization: true gives false", "meetso(literal, literals), eq(result, TRUE)", "meetso(literal, literals), eq(result, FALSE)"),
    ("delta: union for a disjunction's 0", "eq(kind, OR), intersection_allo(DELTA0", "eq(kind, OR), union_allo(DELTA0"),
    ("delta: union for a conjunction's 1", "intersection_allo(DELTA1", "union_allo(DELTA1"),
    ("pure: made true", "differenceo(complements, occurring, missing)", "differenceo(occurring, complements, missing)"),
    ("opposite: wrong constant", "meetso(own, complements),\n        constantso(kind, neutral, result)", "meetso(own, complements),\n        constantso(kind, result, neutral)"),
    ("subset: no complements", "subseto(literals, complements)", "subseto(literals, own)"),
    ("subset: meeting is enough", "subseto(literals, complements)", "meetso(literals, complements)"),
    ("subset: nested children too", "        flato(c),\n", ""),
    ("child removal: ignores siblings", "        meetso(c_own, from_siblings),\n", ""),
    ("child removal: any literal", "seto(c_which, c, c_own)", "seto(LITERALS, c, c_own)"),
    ("strict conjunction: true", "AND, literal), eq(result, FALSE)", "AND, literal), eq(result, TRUE)"),
    ("strict disjunction: wrong value", "specializeo(b, complement, result)", "specializeo(b, literal, result)"),
    ("strict: any occurrence", "conde([meetso(own, v), eq(literal, v)],", "conde([eq(literal, v)],"),
    ("once: true", "kindo(b, LITERAL), eq(result, FALSE)", "kindo(b, LITERAL), eq(result, TRUE)"),
    ("extraction: loses the literal", "appendo(leaves, (rest,), parts)", "eq((rest,), parts)"),
    ("extraction: no complement", "complemento(repeated, assumed)", "eq(repeated, assumed)"),
    ("both: a disjunction", "joino(AND, (t, f), result)", "joino(OR, (t, f), result)"),
    ("both: true only", "joino(AND, (t, f), result)", "eq(t, result)"),
    ("stronger: weaker for negative", "disjointo(literals, v), trueo(", "disjointo(literals, v), falseo("),
    ("stronger: weaker for positive", "disjointo(literals, negative), falseo(", "disjointo(literals, negative), trueo("),
    ("split conjunction: a disjunction", "joino(AND, parts, result))", "joino(OR, parts, result))"),
    ("split disjunction: loses children", "appendo((both,), without_v, parts)", "eq((both,), parts)"),
    ("split disjunction: conjoins the rest", "joino(OR, with_v, rest)", "joino(AND, with_v, rest)"),
]  # fmt: skip


def planted(name, folder):
    """The engine, and the option that gives it the faulty file."""
    for faults, source, engine, option in (
        (PROLOG, OWN_PROGRAM, "otten", "listing"),
        (RULES, OWN_RULES, "trvld", "rules"),
    ):
        for known, old, new in faults:
            if known == name:
                return engine, {option: str(mutated(source, folder / f"mutant{source.suffix}", old, new))}
    raise LookupError(name)
