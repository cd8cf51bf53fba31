"""Modal problems for SPASS and Konclude. Each function writes the problem into a folder, and gives the command."""

from ncdp_translations.formula import subformulas

_SPASS = """begin_problem(modal).
list_of_descriptions. name({{*modal*}}). author({{*ncdp*}}). status(unknown). description({{*modal*}}). end_of_list.
list_of_symbols. predicates[{atoms}(r,0)]. end_of_list.
list_of_special_formulae(conjectures, eml). prop_formula({formula}). end_of_list.
end_problem.
"""
_SPASS_THEORIES = {"K": [], "T": ["-EMLTheory=2"], "S4": ["-EMLTheory=6"]}
_ROLE_AXIOMS = {"K": [], "T": ["Reflexive"], "S4": ["Reflexive", "Transitive"]}
_BASE = "urn:modal#"


def write_for_spass(formula, logic, folder):
    names = {name: f"p{number}" for number, name in enumerate(formula.atoms)}

    def spell(node, parts):
        if not parts:
            return names.get(node.name, node.op)
        op = {"□": "box", "◇": "dia", "iff": "equiv", "xor": "equiv"}.get(node.op, node.op)
        text = f"{op}({'r,' * (op in ('box', 'dia'))}{','.join(parts)})"
        return f"not({text})" if node.op == "xor" else text

    atoms = "".join(f"({name},0)," for name in names.values())
    (file := folder / "problem.dfg").write_text(_SPASS.format(atoms=atoms, formula=formula.fold(spell)))
    return ["SPASS", "-PGiven=0", "-PProblem=0", *_SPASS_THEORIES[logic], str(file)]


def write_for_konclude(formula, logic, folder):
    """The formula is valid if the class of its negation is not satisfiable."""

    def spell(node, parts):
        negated = [f"ObjectComplementOf({part})" for part in parts]
        match node.op:
            case "atom":
                return f":a{formula.atoms.index(node.name)}"
            case "true" | "false":
                return "owl:Thing" if node.op == "true" else "owl:Nothing"
            case "not":
                return negated[0]
            case "and" | "or":
                return f"Object{'Intersection' if node.op == 'and' else 'Union'}Of({' '.join(parts)})"
            case "implies":
                return f"ObjectUnionOf({negated[0]} {parts[1]})"
            case "iff":
                arrows = (f"ObjectUnionOf({negated[n]} {parts[1 - n]})" for n in (0, 1))
                return f"ObjectIntersectionOf({' '.join(arrows)})"
        return f"Object{'All' if node.op == '□' else 'Some'}ValuesFrom(:r {parts[0]})"

    assert all(node.op != "xor" for node in subformulas(formula))
    lines = [
        f"Prefix(:=<{_BASE}>) Prefix(owl:=<http://www.w3.org/2002/07/owl#>) Ontology(<urn:modal>",
        "Declaration(ObjectProperty(:r)) Declaration(Class(:goal))",
        *(f"Declaration(Class(:a{number}))" for number in range(len(formula.atoms))),
        *(f"{axiom}ObjectProperty(:r)" for axiom in _ROLE_AXIOMS[logic]),
        f"SubClassOf(:goal ObjectComplementOf({formula.fold(spell)})))",
    ]
    (file := folder / "problem.owl").write_text("\n".join(lines))
    return ["Konclude", "satisfiability", "-w", "2", "-i", str(file), "-x", f"{_BASE}goal"]
