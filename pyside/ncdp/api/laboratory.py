"""The laboratory for rules and calculi, as users call it."""

import os
from collections.abc import Sequence
from pathlib import Path

from ncdp.api.inputs import with_all_inputs
from ncdp.api.request import File
from ncdp.basics.errors import InputError, issue_warnings, require_choice
from ncdp.calculi.admissibility.appendix import write_appendix
from ncdp.calculi.calculus import Calculus
from ncdp.calculi.checking import Metatheory, establish_metatheory
from ncdp.calculi.heading import DEFAULT_CALCULUS
from ncdp.calculi.latex import rules_document
from ncdp.calculi.program import generate_program
from ncdp.calculi.prover import unsound_rules, warnings_about
from ncdp.calculi.reading import load_calculus, source_of
from ncdp.calculi.signs import write_tableau
from ncdp.calculi.trees import PACKAGES
from ncdp.formats.source import Source
from ncdp.logics import LOGIC_FILES, find_logic, find_name
from ncdp.rules.trvld.loading import Rules, read_bundled_source
from ncdp.storage.files import require_apart, write_file
from ncdp.study.laboratory import discovery, effects, inspection
from ncdp.study.laboratory.bench import Bench
from ncdp.tasks.options import RULE_SETS

EXPORTS = ("prolog", "latex", "rules", "logic")


def export_rules(
    rules: Rules = None,
    to: str | None = None,
    *,
    logic: File | None = None,
    latex: str | None = None,
    timeout: float | None = None,
    memory: float | None = None,
) -> str:
    """A calculus as a prover in one Prolog file, as a figure in LaTeX, or as its own file of `rules`, to copy.

    The first is the default. A bundled set of rules for TR-VLD has only the last form.
    With a `logic` instead, it is the tableau of that matrix, by default as rules. The form `logic` is its own file.
    `latex` names the package that draws the figure: bussproofs or ebproof.
    """
    to = to or ("latex" if latex else None)
    _require_package(latex, to == "latex", "the form 'latex'")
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
    text, warnings = bench.run(_export, to, latex)
    issue_warnings(warnings)
    return source_of(str(bench.rules)).text if to == "rules" else text


def _read_logic_file(logic: File | None) -> str:
    if (name := find_name(logic)) not in LOGIC_FILES:
        raise InputError(f"give the logic to copy; those with a file are {', '.join(LOGIC_FILES)}")
    return Source.of_file(LOGIC_FILES[name]).text


def _export(calculus: Calculus, to: str, package: str | None) -> tuple[str, Sequence[str]]:
    """The calculus in this form, and the warnings about it. A file of rules is only checked here."""
    if to == "prolog":
        return generate_program(calculus), [*warnings_about(calculus), *unsound_rules(calculus).values()]
    return rules_document(calculus, package) if to == "latex" else "", calculus.warnings


def _require_package(package: str | None, is_used: bool, user: str) -> None:
    if package is not None:
        require_choice("package", package, PACKAGES)
        if not is_used:
            raise InputError(f"{package} is a package of LaTeX, and so is only for {user}")


def check_calculus(
    rules: Rules,
    *,
    out: File | None = None,
    latex: str | None = None,
    timeout: float | None = None,
    memory: float | None = None,
) -> Metatheory:
    """The metatheory of a calculus. Each rule and each property has the limits to itself.

    The proofs about a sequent calculus are written to `out` as LaTeX, with the package that `latex` names.
    """
    _require_package(latex, out is not None, "the proofs that are written to a file")
    bench = Bench(rules or DEFAULT_CALCULUS, timeout, memory, takes_calculi=True)
    calculus = load_calculus(bench.rules)
    inputs = list(filter(None, [str(bench.rules), calculus.logic.file]))
    if out is not None:
        if calculus.kind != "sequents":
            raise InputError(f"only a sequent calculus has proofs to write, and {calculus.name} is none")
        require_apart([Path(out)], inputs)
    metatheory, judgements = establish_metatheory(calculus, bench.run)
    if out is not None:
        write_file(out, bench.run(write_appendix, judgements, latex), inputs)
    return metatheory


ablate = with_all_inputs(effects.ablate)
discover_rules = with_all_inputs(discovery.discover_rules)
successors = with_all_inputs(inspection.successors)
