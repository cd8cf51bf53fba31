"""Running a Prolog program's dp/1 on a matrix. The Prolog side is observer.pl."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ncdp.engines import swipl
from ncdp.engines.interface import ProverError, Warn
from ncdp.engines.listing import load_listing
from ncdp_translations.formula import Formula
from ncdp_translations.matrix import Matrix, rows_of
from ncdp_translations.semantics import Model


class Goal:
    """A matrix as Prolog gets it. The user's names never reach Prolog: `names` maps v1, v2... back."""

    def __init__(self, matrix: Matrix) -> None:
        generated: dict[str, str] = {}

        def spelled(item: Formula | int) -> str:
            if isinstance(item, int):
                return str(item + 1)
            if item.args:
                return "-" + spelled(item.args[0])
            return generated.setdefault(item.name, f"v{len(generated) + 1}")

        self.rows = "[" + ",".join("[" + ",".join(map(spelled, row)) + "]" for row in rows_of(matrix)) + "]"
        self.names = {atom: name for name, atom in generated.items()}


@dataclass
class Run:
    valid: bool
    stats: dict[str, Any] = field(default_factory=dict)
    values: Model = field(default_factory=dict)
    events: list[list[str]] = field(default_factory=list)


class MatrixProver:
    def __init__(self, path: Path, warn: Warn) -> None:
        self._path = path
        self._is_watched = False
        load_listing(path, "ncdp_plain", warn)
        swipl.use_program("observer.pl")

    def prepare_watching(self) -> None:
        if not self._is_watched:
            load_listing(self._path, "ncdp_watched", lambda message: None)
            swipl.query("ncdp_observer:watch(ncdp_watched, ncdp_plain), Report = done")
            self._is_watched = True

    def plain(self, goal: Goal, megabytes: float) -> Run:
        return self._run(f"run_plain(ncdp_plain, {goal.rows}, Report)", goal, megabytes)

    def watched(self, goal: Goal, megabytes: float, logged_calls: int) -> Run:
        self.prepare_watching()
        return self._run(f"run_watched(ncdp_watched, {goal.rows}, {logged_calls}, Report)", goal, megabytes)

    def recorded(self, goal: Goal, megabytes: float, log: Path) -> Run:
        self.prepare_watching()
        return self._run(f"run_recorded(ncdp_watched, {goal.rows}, Log, Report)", goal, megabytes, log)

    def _run(self, call: str, goal: Goal, megabytes: float, log: Path | None = None) -> Run:
        report = swipl.query(f"{swipl.memory_goal(megabytes)}, {swipl.writing(log, f'ncdp_observer:{call}')}")
        outcome, *facts = (line.split("\t") for line in report.splitlines())
        if outcome[0] == "error":
            raise ProverError(f"{self._path} raised {outcome[1]}")
        run = Run(outcome[0] == "valid")
        for fact in facts:
            if fact[0] in ("steps", "inferences"):
                run.stats[fact[0]] = int(fact[1])
            elif fact[0] == "seconds":
                run.stats["prolog_seconds"] = float(fact[1])
            elif fact[0] != "value":
                run.events.append(fact)
            elif fact[1] in goal.names:
                run.values[goal.names[fact[1]]] = fact[2] == "true"
        return run
