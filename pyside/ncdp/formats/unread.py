"""Formats that are recognized but not read, each with a way to convert it. Only refused text is looked at."""

import re

from ncdp.basics.errors import ParseError
from ncdp.formats.source import Source

_BY_ABC = "convert it with ABC, as in: berkeley-abc -c 'read {}; strash; write_aiger -s out.aig'"
_QUANTIFIED = "its quantifiers are outside propositional logic"
_SIGNATURES = {
    r"^[ \t]*module\s+[\w\\$]+\s*[(#;]": f"Verilog, which is not read: {_BY_ABC.format('in.v')}",
    r"^[ \t]*\.(?:start_kiss|s[ \t]+[0-9]+)[ \t]*$": (
        "a state machine (KISS): it is sequential, which is outside propositional logic"
    ),
    r"^[ \t]*\.[io][ \t]+[0-9]+[ \t]*$": f"a PLA, which is not read: {_BY_ABC.format('in.pla')}",
    r"^[ \t]*INORDER\s*=": f"in the EQN format, which is not read: {_BY_ABC.format('in.eqn')}",
    r"(?i:^[ \t]*(?:#QCIR|(?:exists|forall|free)\([\w ,]*\)[ \t]*$))": (
        f"QCIR, which is not read: {_QUANTIFIED}. If all are existential, write its gates as a .bench netlist"
    ),
    r"^[ \t]*(?:p[ \t]+wcnf\b|h(?:[ \t]+-?[0-9]+)+[ \t]*$)": (
        "weighted CNF, which is not read. For the hard clauses alone, keep those, drop the first word of each, "
        "and begin with 'p cnf VARIABLES CLAUSES'"
    ),
    r"^[ \t]*p[ \t]+gcnf\b": (
        "group CNF, which is not read. For all clauses together, drop the '{GROUP}' before each, "
        "and begin with 'p cnf VARIABLES CLAUSES'"
    ),
    r"^[ \t]*p[ \t]+inccnf\b": (
        "incremental CNF (iCNF), which asks a question for each 'a' line and is not read. For one of them, "
        "write its literals as unit clauses, and begin with 'p cnf VARIABLES CLAUSES'"
    ),
    r"^[ \t]*(?:p[ \t]+pcnf\b|vp(?:[ \t]+[0-9]+)+[ \t]*$)": (
        "projected CNF in the format of 2020, which is not read: begin with 'p cnf VARIABLES CLAUSES', "
        "and write 'c p show' for 'vp'"
    ),
    r"^[ \t]*w[ \t]+-?[0-9]+[ \t]+-?[0-9.]+": "a weight, which is not read: for the plain count, delete such lines",
    r"^[ \t]*[ae](?:[ \t]+[0-9]+)+[ \t]*$": (
        f"quantified CNF (QDIMACS), which is not read: {_QUANTIFIED}. If it has no 'a' line, delete the 'e' lines"
    ),
    r"\A(?:%PDF-|\{\\rtf)": "a PDF or rich text document: save the formula as plain text",
    r"^\* #variable=": "pseudo-Boolean (OPB), which is not read: encode it as CNF, for example with pysat.pb",
    r"[\[{#]\$?(?:box|dia|necessary|possible)\b|\$modal": (
        "a modal problem in TPTP, which is not read: write it with [] and <>, and give --logic K or another"
    ),
}


def refusal_by_name(source: Source) -> ParseError | None:
    for signature, what in _SIGNATURES.items():
        if found := re.search(signature, source.text, re.MULTILINE):
            return source.error(found.end() - len(found[0].lstrip()), f"this is {what}")
    return None
