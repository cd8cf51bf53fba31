"""The engines `dp-normal` and `dp-defini`: Otten's clausal procedure, clausal.pl, on two translations."""

import time
from typing import Literal, NamedTuple

from ncdp.engines.prolog.calls import events_of
from ncdp.engines.prolog.loading import ProgramFile
from ncdp.engines.prolog.program import CallOutcome, Program, run_program
from ncdp.swipl import bridge
from ncdp.swipl.terms import Goal
from ncdp.tasks.messages import Answer, Task
from ncdp.tasks.options import Options
from ncdp.tasks.provers import Decide, Settings, Trace, Warn
from ncdp_prolog import FOLDER
from ncdp_translations.clausal.clauses import Clauses
from ncdp_translations.clausal.definitional import plaisted_greenbaum
from ncdp_translations.clausal.distribution import cnf
from ncdp_translations.formula import Formula, complement
from ncdp_translations.matrix import flat_matrix


class ClauseForm(NamedTuple):
    """One of the two translations, and whether it keeps the clauses that hold a literal and its complement."""

    name: Literal["distributed", "definitional"]
    keeps_contradictions: bool = False

    def translate(self, formula: Formula) -> Clauses:
        """The clauses of the negated formula. Negated in turn, they are Otten's, which are conjunctions."""
        if self.name == "definitional":
            return plaisted_greenbaum(complement(formula), self.keeps_contradictions)
        return cnf(complement(formula), "the disjunctive normal form", self.keeps_contradictions)


def start_normal(settings: Settings, warn: Warn) -> Decide:
    return _start(ClauseForm("distributed", settings["keep_contradictions"]), warn)


def start_definitional(settings: Settings, warn: Warn) -> Decide:
    return _start(ClauseForm("definitional", settings["keep_contradictions"]), warn)


def _start(form: ClauseForm, warn: Warn) -> Decide:
    program = Program([ProgramFile(FOLDER / "clausal.pl")], warn)
    program.prepare_watching()

    def decide(task: Task, trace: Trace) -> Answer:
        began = time.process_time()
        clauses = form.translate(task.formula)
        matrix = flat_matrix([clauses.literal(-number) for number in clause] for clause in clauses.clauses)
        timing = {"translation_seconds": round(time.process_time() - began, 6)} if task.options.stats else {}
        trace.add("clause form", after=matrix, role="setup")

        def conclude(run: CallOutcome) -> Answer:
            if trace:
                trace.extend(events_of(run.calls))
            return Answer(run.succeeded, None if run.succeeded else run.values)

        sizes = {"clauses": len(clauses.clauses), "atoms": len(clauses.names)}
        return run_program(program, Goal.of_matrix(matrix), task, trace, conclude, sizes | timing)

    return decide


def count_translation(formula: Formula, form: ClauseForm, options: Options) -> int:
    """The inferences that clause_form.pl takes to make these clauses. This runs in a worker."""
    for name in ("observer.pl", "clause_form.pl"):
        bridge.use_program(name)
    entry = f"clause_form:translate({form.name}, {'kept' if form.keeps_contradictions else 'deleted'})"
    reply = dict(bridge.ask(f"ncdp_observer:run({entry}, {Goal.of_formula(formula)}, plain)", options.memory_bytes))
    return int(reply["inferences"][0])
