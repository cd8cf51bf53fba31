"""The commands of the rule laboratory."""

import json
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from ncdp.api.inputs import Given
from ncdp.api.laboratory import EXPORTS, check_calculus, export_rules
from ncdp.basics.errors import InputError
from ncdp.basics.limits import Limits
from ncdp.calculi.heading import CALCULI, calculus_logic
from ncdp.calculi.signs import with_logic_named
from ncdp.catalog.bundled import RULES
from ncdp.cli import arguments as shared
from ncdp.cli.arguments import Reading
from ncdp.cli.console import Console
from ncdp.formats.gate import pass_gate
from ncdp.formats.problem import Problem, details
from ncdp.formats.source import Syntax
from ncdp.logics import find_logic, find_name
from ncdp.rules.trvld.soundness import RuleCheck
from ncdp.storage.files import require_own, require_same, write_file, write_files
from ncdp.study.laboratory import discovery, effects, generation, inspection
from ncdp.study.laboratory import text as views
from ncdp.study.laboratory.bench import TIMEOUT
from ncdp.tasks.options import RULE_SETS

_rule = click.option("--rule", metavar="PATTERN|NAME", help="A pattern, or the name of one of the set's rules.")

_BUNDLED = ", ".join([*CALCULI, *RULE_SETS])


def _read_inputs(
    inputs: Sequence[Given], reading: Reading, strict: bool, console: Console
) -> tuple[list[Problem], int]:
    """The inputs that can be read, and exit status 2 if there are others."""
    problems, status = [], 0
    for item in inputs:
        try:
            problem = item.load(reading.limits)
            problems.append(pass_gate(problem, problem.question, strict))
            console.warn(problem.warnings)
        except InputError as error:
            console.line(f"error: {error}", aside=True)
            status = 2
    return problems, status


@click.group()
def rules() -> None:
    """Work with a calculus, or with the rules of trvld.

    \b
    Example: ncdp rules check --rule "A | (~A & B) ~> A | B"
    """


@rules.command("list", cls=shared.Command)
@shared.rules
@shared.as_json
def list_(rules: str | None, as_json: bool) -> int:
    """Show each rule, with its place in the paper and an example.

    \b
    Example: ncdp rules list --rules lecture
    """
    listed = inspection.list_rules(rules)
    Console().either(as_json, listed, [views.rule_table(listed)])
    return 0


@rules.command(cls=shared.FormulaCommand)
@_rule
@shared.rules
@click.option("-o", "--out", metavar="FILE", help="Write the proofs about a sequent calculus here, as LaTeX.")
@shared.latex
@shared.limits()
@shared.as_json
def check(rule: str | None, out: str | None, latex: str | None, as_json: bool, **given: Any) -> int:
    """Is it sound? Of a calculus also: does it terminate, is it complete, is cut admissible?

    Exits with 1 if a rule is unsound, and else with 3 if one is undecided.

    \b
    Example: ncdp rules check --rules printed
    """
    console = Console()
    checks: Sequence[RuleCheck]
    if rule is None and calculus_logic(RULES.value(given["rules"])):
        metatheory = check_calculus(out=out, latex=latex, **given)
        checks = metatheory.rules
        console.lines(map(json.dumps, metatheory.to_json()) if as_json else str(metatheory).split("\n"))
    else:
        shared.require_absent(["out", "latex"], "only a whole calculus has proofs to write")
        checks = inspection.check_rules(rule=rule, **given)
        console.either(as_json, checks, (line for found in checks for line in str(found).split("\n")))
    statuses = {found.status for found in checks}
    return 1 if "unsound" in statuses else 3 if "undecided" in statuses else 0


@rules.command(cls=shared.Command)
@click.option("--rules", metavar="NAME|FILE", help=f"Your calculus, or one of {_BUNDLED}.")
@click.option("--logic", metavar="NAME|FILE", help="Instead: the tableau of this matrix, or with --to logic its file.")
@click.option("--to", type=click.Choice(EXPORTS), help="[default: by the extension of -o, else prolog for a calculus]")
@click.option("-o", "--out", metavar="FILE", help="Write it here.")
@shared.latex
@shared.limits()
def export(rules: str | None, logic: str | None, to: str | None, out: str | None, **given: Any) -> int:
    """Write a calculus as a Prolog prover, as a figure, or as a file to copy; or TR-VLD's rules, to edit.

    \b
    Example: ncdp rules export --rules g4ip --to prolog
    """
    if not (rules or logic):
        raise InputError("give --rules or --logic")
    to = to or {".tex": "latex", ".rules": "rules", ".logic": "logic", ".pl": "prolog"}.get(Path(out or "").suffix)
    text = export_rules(rules, to, logic=logic, **given)
    if logic and not find_name(logic) and to in (None, "rules"):
        text = with_logic_named(text, os.path.relpath(logic, Path(out).parent) if out else logic)
    if out:
        used = calculus_logic(RULES.value(rules)) if rules else find_logic(logic)
        write_file(out, text, list(filter(None, [rules, used.file if used else None])))
    else:
        Console().line(text.removesuffix("\n"))
    return 0


@rules.command(cls=shared.FormulaCommand)
@shared.inputs
@shared.rules
@shared.limits(TIMEOUT)
@shared.input_format()
@shared.as_json
def ablate(arguments: Sequence[str], reading: Reading, strict: bool, as_json: bool, **given: Any) -> int:
    """Show how often each rule fires, and the cost without it.

    \b
    Example: ncdp family pigeon 4 | ncdp rules ablate -
    """
    with Console(None) as console:
        problems, status = _read_inputs(reading.each(arguments), reading, strict, console)
        if problems:
            found = effects.ablate(problems, on_progress=console.count, **given)
            console.either(as_json, found, [views.ablation_table(found)])
            if any(effect.changed for effect in found):
                console.warn(["a rule changes a verdict, so the set is unsound: run 'ncdp rules check'"])
                return 4
    return status


@rules.command(cls=shared.FormulaCommand)
@_rule
@click.option("--specialization", metavar="INPUT", help="Instead: formulas that specialize to this one.")
@click.option("--literal", metavar="L", help="What the specialization makes true.  [default: a new atom]")
@click.option("--lenient", is_flag=True, help="Where the specialization has two readings, take ncdp's.")
@click.option("--count", type=int, default=generation.DEFAULT_COUNT, show_default=True)
@click.option("--seed", type=int, default=0, show_default=True)
@click.option("--out", metavar="DIR", help="Also write each formula to a file in this folder.")
@shared.rules
@shared.limits()
@shared.as_json
def generate(specialization: str | None, out: str | None, as_json: bool, **given: Any) -> int:
    """Print formulas on which a rule fires, one a line.

    Exits with 1 if it finds none.

    \b
    Example: ncdp rules generate --rule subset --count 50 | ncdp fuzz - --count 300
    """
    console = Console()
    if not specialization:
        shared.require_absent(["lenient"], "there is no input to read")
    problem = (
        Reading(Syntax(is_lenient=given["lenient"])).one(specialization).load(Limits()) if specialization else None
    )
    formulas = generation.generate(specialization=problem, **given)
    if out and formulas:
        Path(out).mkdir(parents=True, exist_ok=True)
        contents = {Path(out) / f"generated_{n:04}.txt": f"{formula}\n" for n, formula in enumerate(formulas, 1)}
        require_own(set(Path(out).glob("generated_*.txt")) - contents.keys())
        require_same({path: text.encode() for path, text in contents.items()})
        write_files(contents, [*(details(problem).files if problem else ()), *filter(None, [given["rules"]])])
    for formula in formulas:
        if as_json:
            console.json({"formula": str(formula)})
        else:
            console.line(str(formula))
    if len(formulas) < given["count"]:
        console.warn([f"the search found {len(formulas)} of the {given['count']} formulas asked for"])
    return 0 if formulas else 1


@rules.command(cls=shared.FormulaCommand)
@click.argument("arguments", metavar="[INPUT]...", nargs=-1)
@click.option("-o", "--out", metavar="FILE", help="Write a rules file: the set, and the new rules that help.")
@click.option("--size", type=int, default=discovery.DEFAULT_SIZE, show_default=True, help="Literals on the left.")
@shared.rules
@shared.limits(TIMEOUT)
@shared.input_format()
@shared.as_json
def discover(arguments: Sequence[str], reading: Reading, strict: bool, as_json: bool, **given: Any) -> int:
    """Find shrinking rewrites that the set lacks.

    They are ranked by their effect on the inputs.

    \b
    Example: ncdp family pigeon 3 | ncdp rules discover - -o found.rules
    """
    with Console(None) as console:
        problems, status = _read_inputs(reading.each(arguments), reading, strict, console)
        if problems or not status:
            found = discovery.discover_rules(problems, on_progress=console.count, **given)
            console.either(as_json, found, [views.discovery_table(found)])
    return status
