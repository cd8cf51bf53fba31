"""The laboratory for rules and calculi, as users call it."""

import os
from collections.abc import Sequence

from ncdp.api.inputs import with_all_inputs
from ncdp.api.request import File
from ncdp.basics.errors import InputError, issue_warnings, require_choice
from ncdp.calculi.calculus import Calculus
from ncdp.calculi.checking import Metatheory, establish_metatheory
from ncdp.calculi.heading import DEFAULT_CALCULUS
from ncdp.calculi.latex import rules_document
from ncdp.calculi.program import generate_program
from ncdp.calculi.prover import unsound_rules, warnings_about
from ncdp.calculi.reading import load_calculus, source_of
from ncdp.calculi.signs import write_tableau
from ncdp.formats.source import Source
from ncdp.logics import LOGIC_FILES, find_logic, find_name
from ncdp.rules.trvld.loading import Rules, read_bundled_source
from ncdp.study.laboratory import discovery, effects, inspection
from ncdp.study.laboratory.bench import Bench
from ncdp.tasks.options import RULE_SETS

EXPORTS = ("prolog", "latex", "rules", "logic")


def export_rules(
    rules: Rules = None,
    to: str | None = None,
    *,
    logic: File | None = None,
    timeout: float | None = None,
    memory: float | None = None,
) -> str:
    """A calculus as a prover in one Prolog file, as a figure in LaTeX, or as its own file of `rules`, to copy.

    The first is the default. A bundled set of rules for TR-VLD has only the last form.
    With a `logic` instead, it is the tableau of that matrix, by default as rules. The form `logic` is its own file.
    """
    require_choice("form", to or "prolog", EXPORTS)
    if logic is not None and rules is not None:
        raise InputError("give either rules or a logic")
    if to == "logic":
        return _read_logic_file(logic)
    if logic is not None:
        rules, to = write_tableau(find_logic(logic), find_name(logic) or os.fspath(logic)), to or "rules"
    if isinstance(rules, str) and rules in RULE_SETS:
        if to not in (None, "rules"):
            raise InputError(f"only a calculus can be exported to {to}; {rules} is exported as its file of rules")
        return read_bundled_source(rules).text
    to = to or "prolog"
    bench = Bench(rules or DEFAULT_CALCULUS, timeout, memory, takes_calculi=True)
    text, warnings = bench.run(_export, to)
    issue_warnings(warnings)
    return source_of(str(bench.rules)).text if to == "rules" else text


def _read_logic_file(logic: File | None) -> str:
    if (name := find_name(logic)) not in LOGIC_FILES:
        raise InputError(f"give the logic to copy; those with a file are {', '.join(LOGIC_FILES)}")
    return Source.of_file(LOGIC_FILES[name]).text


def _export(calculus: Calculus, to: str) -> tuple[str, Sequence[str]]:
    """The calculus in this form, and the warnings about it. A file of rules is only checked here."""
    if to == "prolog":
        return generate_program(calculus), [*warnings_about(calculus), *unsound_rules(calculus).values()]
    return rules_document(calculus) if to == "latex" else "", calculus.warnings


def check_calculus(rules: Rules, *, timeout: float | None = None, memory: float | None = None) -> Metatheory:
    """The metatheory of a calculus. Each rule and each property has the limits to itself."""
    bench = Bench(rules or DEFAULT_CALCULUS, timeout, memory, takes_calculi=True)
    return establish_metatheory(load_calculus(bench.rules), bench.run)


ablate = with_all_inputs(effects.ablate)
discover_rules = with_all_inputs(discovery.discover_rules)
successors = with_all_inputs(inspection.successors)
