"""A command that gets its problem as a file of DIMACS, TPTP or SMT-LIB."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from ncdp.basics.errors import Cause, InputError, ProgramError
from ncdp.catalog.external import PROBLEMS, PROOF, contract_in, pin_command, settle_trial
from ncdp.catalog.procedure import find_stated_logic
from ncdp.engines.external.output import REFUTED, SATISFIED, count_in, values_in
from ncdp.engines.external.running import BY_STATUS, read_statuses, run_on_file, scratch_path
from ncdp.engines.own_terms import formula_as_stated
from ncdp.formats import writers
from ncdp.formats.prover_files import dimacs
from ncdp.proofs.checker import NoProofError, WrongProofError
from ncdp.proofs.solver_proofs import check_solver_proof, other_format
from ncdp.tasks.messages import Answer, Task, Transcript
from ncdp.tasks.provers import Decide, Settings, Trace
from ncdp_translations.formula import atom, complement, substitute
from ncdp_translations.semantics import Model

_BARE_VALUES = re.compile(r"^(?=[ \t]*-?[0-9])", re.MULTILINE)
_DEFINITION = re.compile(r"\(define-fun\s+x([0-9]+)\s+\(\s*\)\s+Bool\s+(true|false)\s*\)")
ReadModel = Callable[[str], Model | None]


def start(settings: Settings) -> Decide:
    if "{tptp}" not in settings["command"]:
        logic = find_stated_logic(settings)
        logic.require_boolean("each format but TPTP", f"a prover for {logic} logic gets its problem as {{tptp}}")
    return partial(_decide, settings)


def _decide(settings: Settings, task: Task, trace: Trace) -> Answer:
    """Run the prover on the task. Each format gets the same question: can the formula be false?"""
    command, contract = pin_command(settings["command"], task.trial), contract_in(settings)
    if contract and not task.options.is_judged:
        raise InputError("a counter gives no single verdict: use fuzz or shrink")
    placeholder = next(name for name in PROBLEMS if name in command)
    formula = formula_as_stated(task, settings)
    text, read_model = _write_problem(replace(task, formula=formula), placeholder)
    transcript = Transcript(text + "\n", PROBLEMS[placeholder], trial=settle_trial(settings["command"], task.trial))
    if task.options.is_judged:
        trace.attach(transcript)  # it may never end
    run = run_on_file(command, placeholder, text)
    if task.options.is_judged:
        trace.attach(transcript := transcript._replace(output=run.output + run.errors + run.written))
    for line in run.output.splitlines() if trace else ():
        trace.add("output", line)
    run.require_no_signal()
    said = read_statuses(run, placeholder, settings)
    if contract:
        if (count := count_in(run.output)) is None and not said & REFUTED:
            raise run.silence("count", said)
        trace.attach(transcript._replace(returned=count or 0))
        return Answer(True)
    if said & REFUTED and said & SATISFIED:
        raise ProgramError(Cause.CRASH, f"{run.program} gave both verdicts")
    lists_all_models = "\ns SOLUTIONS" in run.output  # then the status is that of the last search, which finds none
    by_status = BY_STATUS.get(run.status) if placeholder == "{dimacs}" and not lists_all_models else None
    if (by_status == "sat" and said & REFUTED) or (by_status == "unsat" and said & SATISFIED):
        raise ProgramError(Cause.CRASH, f"{run.program} printed one verdict, and its status {run.status} is the other")
    if said & REFUTED and PROOF in command:
        return Answer(True, follow_up=partial(_check_proof, run.program, text), caveat="its proof was not checked")
    if said & REFUTED:
        return Answer(True)
    if said & SATISFIED:
        return Answer(False, read_model(f"{run.output}\n{_BARE_VALUES.sub('v ', run.written)}"))
    raise run.silence("verdict", said)


def _check_proof(program: str, text: str) -> Answer:
    path = scratch_path(PROOF.strip("{}"))
    clauses = [list(map(int, line.split()[:-1])) for line in text.splitlines() if line[0] not in "cp"]
    if not path.is_file():
        raise ProgramError(Cause.BAD_PROOF, f"{program} wrote no proof")
    try:
        check_solver_proof(path.read_bytes(), clauses)
    except WrongProofError as error:
        raise ProgramError(Cause.BAD_PROOF, f"its proof is wrong at line {error.line}: {error}") from None
    except NoProofError as error:
        if other_format(path.read_bytes()):
            raise InputError(f"{program}: {error}") from None
        raise ProgramError(Cause.BAD_PROOF, "its proof is neither DRAT nor LRAT") from None
    return Answer(True, is_certified=True)


def _write_problem(task: Task, placeholder: str) -> tuple[str, ReadModel]:
    formula = task.formula
    if placeholder == "{dimacs}":
        text, numbers = dimacs(complement(formula), task.declared, task.trial.over)

        def from_values(output: str) -> Model | None:
            values = values_in(output)
            true = set(values or ())
            if any(-literal in true for literal in true):
                raise ProgramError(Cause.BAD_MODEL, "its model has a literal and also the complement")
            return {name: n in true for name, n in numbers.items()} if values is not None else None

        return text, from_values
    atoms = formula.atoms
    plain = substitute(formula, {atom(name): atom(f"x{index}") for index, name in enumerate(atoms)})
    if placeholder == "{tptp}":
        return writers.write_tptp(plain, "conjecture"), lambda output: None

    def from_definitions(output: str) -> Model | None:
        values = dict(_DEFINITION.findall(output))
        return {name: values.get(str(index)) == "true" for index, name in enumerate(atoms)} if values else None

    script = writers.write_smtlib(complement(plain))
    return f"(set-option :produce-models true)\n{script}\n(get-model)", from_definitions
