"""Formulas and clauses as DIMACS, TPTP and SMT-LIB text."""

import json
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from ncdp.formats.dimacs import MAX_VARIABLES
from ncdp.formats.stand_ins import comments, rename_atoms, stand_ins
from ncdp_translations.clausal.clauses import Clauses
from ncdp_translations.clausal.verbatim import in_order
from ncdp_translations.formula import (
    Formula,
    atom,
    disjunction,
    is_literal,
    require_usual_connectives,
    require_writable,
    subformulas,
)
from ncdp_translations.graph import render, separate_items
from ncdp_translations.names import helper_prefix, needs_escapes

_NUMBER = re.compile(r"[1-9][0-9]{0,7}")
_TPTP_WORD = re.compile(r"[a-z][A-Za-z0-9_]*")
_TPTP_SIGNS = {"and": " & ", "or": " | ", "implies": " => ", "iff": " <=> ", "xor": " <~> "}
_SMT_WORD = re.compile(r"[A-Za-z][A-Za-z0-9_]*")
_SMT_OPS = {"implies": "=>", "iff": "="}
_SMT_TAKEN = frozenset({"true", "false", "not", "and", "or", "xor", "=>", "=", "distinct", "ite", "as", "_", "!"})
"""No bars make these usable: the Core theory has them, or z3 takes them for its keywords even then."""
_SMT_RESERVED = frozenset(
    {"exists", "forall", "lambda", "let", "match", "par", "assert", "echo", "exit", "pop", "push", "reset"}
    | {"BINARY", "DECIMAL", "HEXADECIMAL", "NUMERAL", "STRING"}
    | {"include", "simplify", "const", "is", "update", "char", "tuple", "assume", "constraint"}
)
"""These need bars: the standard's reserved words, and then cvc5's."""


def variable_numbers(names: Sequence[str]) -> dict[str, int]:
    """The number of each atom in DIMACS. Atoms that came from DIMACS keep theirs."""
    are_numbers = all(_NUMBER.fullmatch(name) and int(name) <= MAX_VARIABLES for name in names)
    return {name: int(name) for name in names} if are_numbers else in_order(names)


def dimacs_numbers(clauses: Clauses, declared: int = 0) -> dict[str, int]:
    """The helpers follow the input's atoms, and the variables that its header has `declared`."""
    inputs = clauses.names[: len(clauses.names) - clauses.helpers]
    numbers = variable_numbers(inputs)
    first = max([declared, *numbers.values()]) + 1
    return numbers | {name: number for number, name in enumerate(clauses.names[len(inputs) :], first)}


def write_dimacs(clauses: Clauses, numbers: dict[str, int], declared: int = 0, remarks: Sequence[str] = ()) -> str:
    """The clauses as DIMACS. Comments give the names, as in `c atom 1 "p"` or `c helper 2 "d1"`."""
    inputs = len(numbers) - clauses.helpers
    lines = [
        f"c {'atom' if index < inputs else 'helper'} {number} {json.dumps(name)}"
        for index, (name, number) in enumerate(numbers.items())
        if name != str(number)
    ]
    words = ["0", *map(str, numbers.values()), *(f"-{number}" for number in reversed(numbers.values()))]
    lines += [f"p cnf {max([declared, *numbers.values()])} {len(clauses.clauses)}", *remarks]
    lines += [" ".join([words[literal] for literal in (*clause, 0)]) for clause in clauses.clauses]
    return "\n".join(lines)


def _tptp_pieces(node: Formula) -> Sequence[Formula | str]:
    if node.op == "not":
        return ("~ ", node.args[0])
    if node.args:
        return ("(", *separate_items(node.args, _TPTP_SIGNS[node.op]), ")")
    if node.name and not _TPTP_WORD.fullmatch(node.name):
        return ("'" + node.name.replace("\\", "\\\\").replace("'", "\\'") + "'",)
    return (node.name or f"${node.op}",)


def _is_tptp_name(name: str) -> bool:
    return name.isascii() and name.isprintable()


def write_tptp(formula: Formula, role: str) -> str:
    require_usual_connectives(formula)
    require_writable(formula)
    renaming = stand_ins(formula.atoms, _is_tptp_name)
    statement = f"fof(formula, {role}, {render(rename_atoms(formula, renaming), _tptp_pieces)})."
    return "\n".join([*comments(renaming, "%"), statement])


def write_tptp_clauses(clauses: Clauses) -> str:
    renaming = stand_ins(clauses.names, _is_tptp_name)
    clauses = replace(clauses, names=tuple(renaming.get(name, name) for name in clauses.names))
    texts = [render(disjunction(map(clauses.literal, clause)), _tptp_pieces) for clause in clauses.clauses]
    statements = [f"cnf(c{index}, axiom, {text})." for index, text in enumerate(texts or ["$true"], 1)]
    return "\n".join([*comments(renaming, "%"), *statements])


def _is_smtlib_name(name: str) -> bool:
    has_bad_character = "|" in name or "\\" in name or not name.isprintable() or needs_escapes(name)
    return not (has_bad_character or name in _SMT_TAKEN or name.startswith(("@", ".")))


def write_smtlib(formula: Formula, declared: Sequence[str] = ()) -> str:
    """A script that asserts the formula.

    Shared subformulas are defined once, and names that SMT-LIB cannot spell are replaced.
    """
    require_usual_connectives(formula)
    atoms = tuple(dict.fromkeys((*formula.atoms, *declared)))
    renaming = stand_ins(atoms, _is_smtlib_name)
    formula = rename_atoms(formula, renaming)
    order = [*subformulas(formula), *(atom(renaming.get(name, name)) for name in atoms[len(formula.atoms) :])]
    uses = Counter(operand for node in order for operand in node.args)
    prefix = helper_prefix("s", atoms)
    symbols: dict[Formula, str] = {}

    def pieces(node: Formula) -> Sequence[Formula | str]:
        if node in symbols or not node.args:
            return (symbols.get(node, node.op),)
        return (f"({_SMT_OPS.get(node.op, node.op)} ", *separate_items(node.args, " "), ")")

    lines = [*comments(renaming, ";"), "(set-logic QF_UF)"]
    for node in order:
        helper, name = f"{prefix}{len(symbols) + 1}", node.name
        if name:
            symbols[node] = name if _SMT_WORD.fullmatch(name) and name not in _SMT_RESERVED else f"|{name}|"
            lines.append(f"(declare-const {symbols[node]} Bool)")
        elif uses[node] > 1 and node.args and not is_literal(node):
            lines.append(f"(define-fun {helper} () Bool {render(node, pieces)})")
            symbols[node] = helper
    return "\n".join([*lines, f"(assert {render(formula, pieces)})", "(check-sat)"])
