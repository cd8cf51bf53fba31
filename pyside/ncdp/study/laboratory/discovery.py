"""Finding new rules by truth table, and ranking them on a user's problems."""

import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ncdp.basics.errors import InputError
from ncdp.formats.problem import details, goal_of
from ncdp.formats.reading import Input
from ncdp.formats.source import Source, Syntax
from ncdp.rules.terms.nodes import FALSE, TRUE, Node, Store
from ncdp.rules.trvld.loading import Rules, is_python, with_pattern
from ncdp.rules.trvld.procedure import Derivation, NoProgressError
from ncdp.rules.trvld.samples import SMALL_ATOMS, Columns, small_nodes
from ncdp.rules.trvld.stepping import successors_in
from ncdp.rules.vocabulary.ruleset import RuleSet
from ncdp.storage import files
from ncdp.study.laboratory.bench import TIMEOUT, Bench, Progress
from ncdp.study.laboratory.effects import Effect, Runs, measure_run, problems_of, sum_up_effect
from ncdp.tasks.options import RULE_SETS
from ncdp_translations.formula import Formula, atom, complement, subformulas, substitute
from ncdp_translations.nnf import nnf

DEFAULT_SIZE, MAX_SIZE = 5, 6
_NAMES = "ABC"
_SEARCH_SECONDS = 600.0


@dataclass(frozen=True)
class Discovery:
    """A pattern, and its `effect` when it alone is added. `work` is 1 if it changes nothing, and less if it helps."""

    rule: str
    pattern: str
    effect: Effect
    work: float
    helps: bool

    def to_json(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        return self.effect.to_json() | {name: value for name, value in vars(self).items() if name != "effect"}


def discover_rules(
    inputs: Input | Iterable[Input] = (),
    rules: Rules = None,
    *,
    out: str | os.PathLike[str] | None = None,
    size: int = DEFAULT_SIZE,
    timeout: float | None = TIMEOUT,
    memory: float | None = None,
    notation: str | None = None,
    lenient: bool = False,
    on_progress: Progress = lambda done, total: None,
) -> list[Discovery]:
    """Find shrinking rewrites that the set lacks, with up to `size` literals on the left.

    The most helpful come first.
    """
    if size not in range(2, MAX_SIZE + 1):
        raise InputError(f"size must be from 2 to {MAX_SIZE}, not {size!r}")
    problems = problems_of(inputs, Syntax(notation=notation, is_lenient=lenient))
    formulas = list(map(goal_of, problems))
    found: list[Discovery] = []
    bench = Bench(rules, _SEARCH_SECONDS, memory)
    patterns = bench.run(_find_missing_rewrites, size)
    files.require_apart([] if out is None else [out], [*bench.files, *(f for p in problems for f in details(p).files)])
    bench = Bench(rules, timeout, memory)
    baseline = [measure_run(bench, formula) for formula in formulas]
    for name, pattern in patterns.items():
        on_progress(len(found), len(patterns))
        runs = [measure_run(bench, formula, pattern=f"{name}: {pattern}") for formula in formulas]
        result, work = sum_up_effect(name, runs, baseline, runs), _work(runs, baseline)
        helps = (result.decided, -work) > (sum(run is not None for run in baseline), -1) and result.fired > 0
        found.append(Discovery(name, pattern, result, work, helps))
    found.sort(key=lambda discovery: (-discovery.effect.decided, discovery.work))
    if out is not None:
        files.write_file(out, _rules_file(str(bench.rules or "trvld"), found))
    return found


def _work(runs: Runs, baseline: Runs) -> float:
    """The formula's size summed over all splits, relative to the baseline: a geometric mean over the problems."""
    pairs = [(new, old) for new, old in zip(runs, baseline, strict=True) if new and old]
    work = 1.0
    for new, old in pairs:
        work *= ((1 + new.split_sizes) / (1 + old.split_sizes)) ** (1 / len(pairs))
    return round(work, 3)


def _find_missing_rewrites(rules: RuleSet, size: int) -> dict[str, str]:
    """The rewrites that neither the set achieves, nor one use of an earlier find. That also leaves out renamings."""
    found: dict[str, str] = {}
    finds = RuleSet(tuple(rules.at(0)))
    taken = {rule.name for rule in rules.rules}
    names = (name for number in range(1, 10**6) if (name := f"found-{number}") not in taken)
    for left, right in _shrinking_rewrites(rules.store(_NAMES), size):
        try:
            reached = Derivation(left, rules).simplify()
        except NoProgressError as error:
            raise InputError(str(error)) from None
        if _literals(reached) <= _literals(right):
            continue
        if all(_literals(step.formula) > _literals(right) for step in successors_in(finds, left)):
            name, pattern = next(names), f"{left} ~> {right}"
            found[name], finds = pattern, with_pattern(finds, f"{name}: {pattern}")
    return found


def _literals(formula: Formula) -> int:
    return bool(formula.name) + sum(map(_literals, formula.args))


def _shrinking_rewrites(store: Store, size: int) -> Iterator[tuple[Formula, Formula]]:
    """Formulas whose children are as short as possible, each with a shortest equivalent that is shorter."""
    columns = Columns(SMALL_ATOMS)
    shortest: dict[int, Node] = {}
    lengths: dict[Node, int] = {}
    seen: set[Formula] = set()
    for node in (TRUE, FALSE, *small_nodes(store, size)):
        lengths[node] = sum(lengths[child] for child in node.children) or int(bool(node.literals))
        best = shortest.setdefault(columns[node], node)
        if lengths[best] < lengths[node] and all(lengths[shortest[columns[c]]] == lengths[c] for c in node.children):
            left, right = _rename_to_capitals(store.formula(node), store.formula(best))
            if left not in seen:
                seen.add(left)
                yield left, right


def _rename_to_capitals(left: Formula, right: Formula) -> tuple[Formula, Formula]:
    """The atoms become A, B and C in the order of their first occurrences, which become positive."""
    renaming: dict[Formula, Formula] = {}
    stack = [left]
    while stack:
        part = stack.pop()
        if part.op in ("and", "or"):
            stack += reversed(part.args)
        elif (leaf := subformulas(part)[0]) not in renaming:
            new = atom(_NAMES[len(renaming)])
            renaming[leaf] = complement(new) if part.args else new
    return nnf(substitute(left, renaming)), nnf(substitute(right, renaming))


def _rules_file(base: str, found: list[Discovery]) -> str:
    """The base set's file, and then the rules. Those that were measured and did not help are commented out."""
    source = Source(f"use {base}\n", "") if base in RULE_SETS else Source.of_file(Path(base))
    python = is_python(source)
    lines = [source.text, "# Found by ncdp rules discover. Each figure is for that rule added alone."]
    lines += ['PATTERNS = [*globals().get("PATTERNS", [])] + ['] if python else []
    for discovery in found:
        text, measures = f"{discovery.rule}: {discovery.pattern}", discovery.effect
        line = f'    "{text}",' if python else text
        if measures.inputs:
            remark = f"work {discovery.work}, fired {measures.fired}, decided {measures.decided}/{measures.inputs}"
            line = f"{'' if discovery.helps else '# '}{line}  # {remark}"
        lines.append(line)
    return "\n".join([*lines, *(["]"] if python else [])]) + "\n"
