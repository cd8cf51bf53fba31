"""The engine `tuned`: number the formula's gates, and run tuned.pl on them.

Its log has one event a line, as `[name, items]`. `unit`, `pure` and `splitting` begin a call on the matrix with
the listed literals made true; `beta` and `component` begin one on the listed root and gates. `closed` and `open` end
a call, valid or not. `keep` stores the matrix as a numbered lemma, and `lemma` uses one; both list the literals that
correspond.
"""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ncdp.engines import swipl
from ncdp.engines.interface import MAX_TRACE_STEPS, Answer, Decide, Task, Trace, Warn
from ncdp.engines.options import Options
from ncdp_translations.formula import Formula
from ncdp_translations.gates import AND, ATOM, TRUE, Gates
from ncdp_translations.nnf import push_negations, require_tree
from ncdp_translations.notation import quoted
from ncdp_translations.ordering import atom_order

_CACHE_SHARE = 8
_MAX_UNSHARED_NODES = 2_000_000


class Numbered:
    """A formula as tuned.pl gets it. Atom i of `names` has the number 2i + 2."""

    def __init__(self, formula: Formula, without: tuple[str, ...]) -> None:
        if "sharing" in without:
            require_tree(push_negations(formula), _MAX_UNSHARED_NODES, "without sharing, the matrix")
        gates = self._gates = Gates()
        root = gates.simplified(gates.literals(formula)[formula], {})
        below = [number for number in gates.below(root) if number != TRUE]
        atoms = [number for number in below if gates.gates[number].kind == ATOM]
        atoms = sorted(atoms) if "ordering" in without or not atoms else atom_order(gates, root)
        self.names = [gates.gates[number].name for number in atoms]
        self._literals = {TRUE: 1, -TRUE: 0}
        for index, number in enumerate(atoms, 1):
            self._literals |= {number: 2 * index, -number: 2 * index + 1}
        self._bodies: list[str] = []
        self._root = self._unshared(root) if "sharing" in without else self._shared(below, root)

    def _add(self, kind: str, operands: list[int]) -> int:
        """The literal of a new gate. An equivalence passes the signs of its operands up."""
        number = 2 * (len(self.names) + len(self._bodies) + 1)
        body = f"and({operands})" if kind == AND else f"iff({operands[0] & -2},{operands[1] & -2})"
        self._bodies.append(f"gate({number},{body})")
        return number if kind == AND else number + (sum(operands) & 1)

    def _shared(self, below: list[int], root: int) -> int:
        """Gates are numbered by height and then by their operands, so that the order of the atoms decides all."""
        gates, literals = self._gates.gates, self._literals
        heights: dict[int, int] = {}
        levels: dict[int, list[int]] = {}
        for number in below:
            heights[number] = max((heights[abs(operand)] + 1 for operand in gates[number].operands), default=0)
            levels.setdefault(heights[number], []).append(number)
        for height in range(1, len(levels)):
            for operands, number in sorted(
                (sorted(map(literals.__getitem__, gates[n].operands)), n) for n in levels[height]
            ):
                literals[number] = self._add(gates[number].kind, operands)
                literals[-number] = literals[number] ^ 1
        return literals[root]

    def _unshared(self, root: int) -> int:
        made: list[int] = []
        stack = [(root, False)]
        while stack:
            literal, is_ready = stack.pop()
            kind, operands, _ = self._gates.gates[abs(literal)]
            if not operands:
                made.append(self._literals[literal])
            elif is_ready:
                made[-len(operands) :] = [self._add(kind, sorted(made[-len(operands) :])) ^ (literal < 0)]
            else:
                stack += [(literal, True), *((operand, False) for operand in operands)]
        return made[0]

    def term(self) -> str:
        atoms, size = list(range(2, 2 * len(self.names) + 1, 2)), 2 * (len(self.names) + len(self._bodies) + 1)
        return f"matrix({size},{atoms},[{','.join(self._bodies)}],{self._root})"

    def name(self, literal: int) -> str:
        return self.names[literal // 2 - 1]


def start(options: Options, warn: Warn) -> Decide:
    swipl.use_program("tuned.pl")
    return _decide


def search(matrix: Numbered, options: Options, log: Path | None = None, lines: int = 0) -> Answer:
    settings = f"without([{','.join(options.without)}]),cache({int(min(options.memory, 2**24) * 2**20 / _CACHE_SHARE)})"
    goal = f"tuned:report({matrix.term()},[{settings}{f',log(Log,{lines})' if log else ''}],Report)"
    report = swipl.query(f"{swipl.memory_goal(options.memory)}, {swipl.writing(log, goal)}")
    steps, splits, hits, literals = json.loads(report)
    model = None if literals is None else {matrix.name(literal): not literal & 1 for literal in literals}
    return Answer(model is None, model, {"steps": steps, "splits": splits, "lemmas_used": hits})


def _decide(task: Task, trace: Trace) -> Answer:
    matrix = Numbered(task.formula, task.options.without)
    if not (trace or task.proof):
        return search(matrix, task.options)
    with swipl.scratch_file() as log:
        answer = search(matrix, task.options, log, 3 * MAX_TRACE_STEPS if trace else 2**60)
        if trace:
            _trace(swipl.events(log), matrix, trace)
        elif task.proof and answer.valid:
            from ncdp.engines.search_proofs import certify_tuned

            certify_tuned(swipl.events(log), matrix.names, task.formula, task.proof)
    return answer


def _trace(log: Iterator[tuple[str, list[Any]]], matrix: Numbered, trace: Trace) -> None:
    depth, previous = 0, ""
    trace.add("matrix", f"{len(matrix.names)} atoms, in the order {', '.join(map(quoted, matrix.names))}")
    for name, items in log:
        if name in ("closed", "open"):
            if previous in ("unit", "pure", "splitting", "beta", "component"):
                trace.add(*(("empty clause", "valid") if name == "closed" else ("empty matrix", "not valid")), depth)
            depth -= 1
        elif name in ("keep", "lemma"):
            trace.add(name, f"{'as' if name == 'keep' else 'a renaming of'} lemma {items[0]}", depth)
        elif name == "complementary":
            trace.add(name, "a clause denies what the others assert", depth)
        else:
            is_part = name in ("beta", "component")
            values = (f"{quoted(matrix.name(n))} := {'false' if n & 1 else 'true'}" for n in items)
            trace.add(name, f"a part of {len(items) - 1} gates" if is_part else ", ".join(values), depth)
            depth += 1
        previous = name
