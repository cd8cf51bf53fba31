"""The engine: a search in the calculus, and what is made of its failure."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace

from ncdp.basics.errors import Cause, NoAnswerError
from ncdp.basics.steps import MAX_STEPS, Blame, Role, Step
from ncdp.calculi.advice import warn_of_shadowed_rules
from ncdp.calculi.calculus import Calculus
from ncdp.calculi.kinds import KINDS
from ncdp.calculi.metatheory.analysis import analysis_of
from ncdp.calculi.metatheory.soundness import refute_simply
from ncdp.calculi.reading import load_calculus
from ncdp.calculi.searching import Manner, Note, SearchOutcome, count_inferences, load_program, run_search
from ncdp.calculi.underivable import is_surely_underivable
from ncdp.calculi.writing import TYPED
from ncdp.rules.language.rule import Sequent, join_in_chains
from ncdp.tasks.messages import Answer, Task
from ncdp.tasks.options import Options
from ncdp.tasks.provers import Decide, Settings, Trace, Warn
from ncdp_translations.formula import Formula, atom, complement
from ncdp_translations.graph import TooLargeError
from ncdp_translations.language import sides_of

THOROUGH_INFERENCES, _JUDGED_INFERENCES = 20_000_000, 300_000
"""For the search with every choice open: some seconds, or much less for each of many fuzzed cases."""
_FIRST_TURN = 2_000_000
_SHARE, _SHARE_WITH_UNKNOWNS = 0.05, 0.5
"""Of the time limit, for the search that deepens. It is the main one for a calculus with a rule like modus ponens."""
_MOST_CHECKED = 100_000


def start(settings: Settings, warn: Warn) -> Decide:
    return _Prover(load_calculus(settings["rules"]), warn).decide


def warnings_about(calculus: Calculus) -> list[str]:
    analysis = analysis_of(calculus)
    is_final = calculus.kind != "sequents" or analysis.measure is not None
    final = [
        rule.name for rule in calculus.rules if not rule.premises or (is_final and all(analysis.invertible[rule.name]))
    ]
    return [*calculus.warnings, *warn_of_shadowed_rules(calculus, final)]


def unsound_rules(calculus: Calculus) -> dict[str, str]:
    """Each with a warning."""
    analysis, found = analysis_of(calculus), {}
    for name in analysis.doubtful:
        inspector = analysis.inspectors[name]
        if sequents := inspector.counterexample(inspector.soundness):
            kind = "rewriting" if inspector.is_rewrite else calculus.layout
            found[name] = f"the rule '{name}' is unsound, as in: {TYPED.step(kind, sequents)}"
    return found


def events_of(calculus: Calculus, run: SearchOutcome) -> Iterator[Step]:
    for note in run.notes:
        if note.kind == "rewrote":
            yield Step(
                note.rule,
                depth=1,
                given=join_in_chains(note.sequent.right[0]),
                result=join_in_chains(note.used.right[0]),
                role="next",
            )
        elif note.kind == "failed":
            yield Step("open", TYPED.sequent(calculus.layout, note.sequent), note.depth, role="open")
        else:
            shown = [note.used, *note.premises] if calculus.kind == "tableau" else [note.sequent]
            role: Role = "step" if note.premises else "closed"
            yield Step(
                note.rule,
                TYPED.step(calculus.layout, shown),
                note.depth,
                join_in_chains(calculus.read(note.sequent)),
                role=role,
            )
    if run.is_cut:
        yield Step("cut", "the trace ends here, since it is too long")


class _Prover:
    def __init__(self, calculus: Calculus, warn: Warn) -> None:
        self.calculus, self.is_valid = calculus, calculus.logic.is_valid
        self.unsound = unsound_rules(calculus)
        for warning in (*warnings_about(calculus), *self.unsound.values()):
            warn(warning)
        load_program(calculus)  # now, outside the time limit

    def decide(self, task: Task, trace: Trace) -> Answer:
        formula = task.formula_for(self.calculus.logic)
        formula = self.calculus.choose_goal(formula, task.sequent if formula is task.formula else None)
        fired = Counter[str]()
        answer, manner = self.search(formula, task, trace, fired)
        answer = replace(answer, stats={"steps": fired.total(), "rules": dict(fired)}, unsound_rules=(*self.unsound,))
        if not (answer.valid and task.options.check_steps and self.calculus.logic.has_semantics):
            return answer
        return replace(
            answer,
            follow_up=lambda: self.audit_steps(answer, formula, manner, task, trace),
            caveat="its steps were not checked",
        )

    def search(self, goal: Formula, task: Task, trace: Trace, fired: Counter[str]) -> tuple[Answer, Manner]:
        """The answer, and the manner of the last search.

        Where rules may loop, the usual search and deepening take turns.
        """
        calculus, options = self.calculus, task.options

        def run(manner: Manner, limit: int | None) -> SearchOutcome:
            outcome = self.run(goal, manner, limit, task, trace)
            fired.update({} if manner == "quick" and outcome.is_stopped else outcome.fired)
            return outcome

        may_loop = calculus.kind == "sequents" and not analysis_of(calculus).measure
        limit, refutation = _FIRST_TURN if may_loop else None, None
        while not (usual := run("quick", limit)).is_derived:
            refutation = refutation or (self.refute(task, usual) if calculus.logic.has_semantics else Answer(True))
            if not refutation.valid:
                return refutation, "quick"
            if not (usual.is_stopped and limit):
                return self.search_further(goal, options, run)
            if run("shortest", limit // 4).is_derived:
                return Answer(True), "shortest"
            limit *= 8
        return Answer(True), "quick"

    def search_further(
        self, goal: Formula, options: Options, run: Callable[[Manner, int | None], SearchOutcome]
    ) -> tuple[Answer, Manner]:
        """The usual search has failed, although there is no countermodel. A tableau has no choices that it left out."""
        calculus, has_semantics = self.calculus, self.calculus.logic.has_semantics
        if not is_surely_underivable(calculus, goal):
            limit = _JUDGED_INFERENCES if options.is_judged else THOROUGH_INFERENCES
            if (thorough := run("thorough", None if calculus.kind == "tableau" else limit)).is_derived:
                return Answer(True), "thorough"
            gap = "there are too many choices to try all" if thorough.is_stopped else thorough.gap
            if gap and calculus.kind == "sequents":
                share = _SHARE_WITH_UNKNOWNS if calculus.has_unknowns else _SHARE
                deepest = run("shortest", limit if options.is_judged else count_inferences(options, share))
                if deepest.is_derived:
                    return Answer(True), "shortest"
                gap = deepest.gap if calculus.has_unknowns else f"{gap}, and {deepest.gap}"
            if gap:
                opening = "this has no countermodel, but it" if has_semantics else "it"
                raise NoAnswerError(Cause.TOO_LARGE, f"{opening} is not known whether it has a derivation: {gap}")
        if has_semantics:
            reason = "this has no countermodel, and no derivation, so the calculus is incomplete"
            raise NoAnswerError(Cause.INCOMPLETE, reason)
        return Answer(False), "thorough"

    def run(self, goal: Formula, manner: Manner, limit: int | None, task: Task, trace: Trace) -> SearchOutcome:
        """Search once, and trace that."""
        kinds = ("tried", "failed", "rewrote") if trace else () if task.options.is_judged else ("failed",)
        run = run_search(self.calculus, goal, manner, task.options, kinds, MAX_STEPS + 1 if trace else 1, limit)
        if trace and (run.is_derived or (manner == "quick" and not run.is_stopped)):
            trace.extend(events_of(self.calculus, run))
        return run

    def refute(self, task: Task, run: SearchOutcome) -> Answer:
        """Find a countermodel, since a failed search is none.

        The open branch may show one; otherwise the logic does.
        """
        if task.logic.is_boolean:
            left, right = next((note.sequent for note in run.notes if note.kind == "failed"), Sequent((), ()))
            true = {*left, *map(complement, right)}
            guess = {name: atom(name) in true for name in task.formula.atoms}
            if task.logic.refutes(guess, task.formula):
                return Answer(False, guess)
        truth = task.logic.decide(task.formula)
        return Answer(bool(truth.valid), truth.assignment, kripke=truth.kripke)

    def audit_steps(self, answer: Answer, formula: Formula, manner: Manner, task: Task, trace: Trace) -> Answer:
        """Blame the first unsound step.

        Steps are noted premises first, so it is the first whose conclusion is not valid.
        """
        run = run_search(self.calculus, formula, manner, task.options, ("proved", "rewrote"), _MOST_CHECKED)
        blame = self.blame_definition(formula) or next(filter(None, map(self.blame_step, run.notes)), None)
        if blame:
            trace.blame(blame)
            return replace(answer, unsound_rules=tuple(dict.fromkeys((*answer.unsound_rules, blame.rule))))
        if run.is_cut:
            raise TooLargeError("they are too many or too large")
        return answer

    def blame_definition(self, formula: Formula) -> Blame | None:
        names = (rule.name for rule in self.calculus.definitions.values() if rule.name in self.unsound)
        parts = [part for side in sides_of(formula) for part in side]
        pairs = [[Sequent((), (each,)) for each in (part, self.calculus.prepare(part))] for part in parts]
        notes = (Note("rewrote", name, 0, before, after) for name in names for before, after in pairs)
        return next(filter(None, map(self.blame_step, notes)), None)

    def blame_step(self, note: Note) -> Blame | None:
        is_rewrite = note.kind == "rewrote"
        calculus, claim = self.calculus, self.calculus.read(note.sequent)
        claim = calculus.logic.ask_equivalence(claim, calculus.read(note.used)) if is_rewrite else claim
        if self.is_valid(claim):
            return None
        layout, kind = ("rewriting", "rewriting") if is_rewrite else (calculus.layout, calculus.kind)
        after = " ;  ".join(TYPED.sequent(layout, each) for each in ([note.used] if is_rewrite else note.premises))
        assignment = refute_simply(calculus.logic, claim).assignment
        return Blame(note.rule, TYPED.sequent(layout, note.sequent), after or "closed", assignment, KINDS[kind].fault)
