"""Choosing the program and its entry, and answering with it."""

import time
from dataclasses import replace
from pathlib import Path

from ncdp.basics.errors import InputError
from ncdp.basics.steps import spell_subject
from ncdp.catalog.listings import BUNDLED, Layer, is_users_listing, layers_of
from ncdp.engines.otten import inputs, strangers
from ncdp.engines.otten.checking import certify, find_first_unsound
from ncdp.engines.otten.transcription import read_listing
from ncdp.engines.prolog.calls import events_of, plain_events_of
from ncdp.engines.prolog.loading import ProgramFile
from ncdp.engines.prolog.program import CallOutcome, Program, run_program
from ncdp.storage import dependencies
from ncdp.tasks.messages import Answer, Task
from ncdp.tasks.options import InMemory
from ncdp.tasks.provers import Decide, Settings, Trace, Warn, mended_countermodel
from ncdp_prolog import OWN_PROGRAM
from ncdp_translations.matrix import prolog_atom
from ncdp_translations.semantics import Model


def start(settings: Settings, warn: Warn) -> Decide:
    return _Prover(settings, warn)


def _program_file(layer: Layer, warn: Warn) -> ProgramFile:
    if isinstance(layer, InMemory):  # it stands for a file in the working directory, and can include others from there
        return ProgramFile(Path(layer.name).absolute(), layer.data.decode() + "\n")
    if layer == BUNDLED:
        return ProgramFile(OWN_PROGRAM)
    dependencies.note(layer)
    found = read_listing(Path(layer))
    for notice in found.mends:
        warn(notice)
    return ProgramFile(Path(layer), None if found.is_verbatim else found.text)


class _Prover:
    def __init__(self, settings: Settings, warn: Warn) -> None:
        listing, entry, takes = settings["listing"], settings["entry"] or "dp", settings["takes"]
        takes = takes or ("matrix" if entry == "dp" else "formula")
        front_end = settings["builder"] == "prolog"
        self.is_users = is_users_listing(listing)
        if not self.is_users and (entry, takes) == ("prove", "formula"):  # the bundled prove/1 is the front end's
            entry, takes, front_end = "dp", "matrix", True
        if front_end and (entry, takes) != ("dp", "matrix"):
            raise InputError("the Prolog front end calls dp/1 on a matrix: give either a builder or an entry")
        self.settings, self.has_own_terms = settings, strangers.has_own_terms(settings)
        if self.has_own_terms and not (self.is_users and takes == "formula"):
            raise InputError("a syntax, a logic and 'expect' are for a listing's --entry that takes a formula")
        layers = layers_of(listing or BUNDLED)
        self.program = Program([_program_file(layer, warn) for layer in layers], warn, entry, front_end)
        self.laid_over = (BUNDLED,) * self.program.is_over_bundled + tuple(map(str, layers[:-1]))
        if not self.is_users:
            self.program.prepare_watching()
        self.takes_formulas = takes == "formula" and not self.program.has_dp
        if front_end or takes == "formula":
            probed = None if front_end or self.has_own_terms else entry
            self.convention = inputs.for_formulas(self.program, probed, warn)
        elif takes == "clauses":
            self.convention = inputs.find_clause_convention(self.program, entry, warn)
        else:
            self.convention = inputs.for_matrices(self.program)

    def __call__(self, task: Task, trace: Trace) -> Answer:
        is_only_judged = task.options.is_judged and not (task.options.stats or trace or task.proof)
        if self.has_own_terms or (self.takes_formulas and is_only_judged and strangers.is_readable(task.formula)):
            return strangers.ask_entry(self.program, self.settings, task, trace)
        began = time.process_time()
        prepared = self.convention.prepare(task)
        timing = {"translation_seconds": round(time.process_time() - began, 6)} if task.options.stats else {}
        if task.proof:
            return certify(self.program, self.convention, prepared, task, task.proof)
        if trace:
            self.trace_input(prepared, trace)
        return run_program(
            self.program,
            prepared.goal,
            task,
            trace,
            lambda run: self.conclude(run, prepared, task, trace),
            timing,
            is_users=self.is_users,
            success_is_valid=self.convention.success_is_valid,
        )

    def trace_input(self, prepared: inputs.Prepared, trace: Trace) -> None:
        if pure := prepared.pure:
            values = ", ".join(f"{prolog_atom(name)} := {str(value).lower()}" for name, value in pure.items())
            trace.add("pure", values, assignment=pure, role="setup")
        if prepared.matrix and self.convention.has_ottens_matrices:
            trace.add("matrix", after=prepared.matrix, role="setup")
        elif prepared.matrix:
            trace.add("clauses", after=spell_subject(prepared.matrix), role="setup")

    def conclude(self, run: CallOutcome, prepared: inputs.Prepared, task: Task, trace: Trace) -> Answer:
        if trace:
            trace.extend(events_of(run.calls) if self.convention.has_ottens_matrices else plain_events_of(run.calls))
        is_checked = task.options.check_steps and self.convention.has_ottens_matrices
        if is_checked and (blame := find_first_unsound(run.calls, prepared.goal)):
            trace.blame(blame)
        if run.succeeded == self.convention.success_is_valid:
            return Answer(True)

        def is_valid_under(values: Model) -> bool:
            fixed = replace(task, formula=task.formula.substitute(prepared.pure | values), matrix=None)
            plain = self.program.run_plain(self.convention.prepare(fixed).goal, task.options)
            return plain.succeeded == self.convention.success_is_valid

        model = mended_countermodel(task.formula, run.values | prepared.pure, is_valid_under)
        return Answer(False, model | prepared.pure)
