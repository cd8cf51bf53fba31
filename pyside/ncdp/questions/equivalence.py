"""Are two formulas, or two circuits, the same function?"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from ncdp.basics.errors import InputError
from ncdp.catalog.engine import Engine
from ncdp.formats.blif import DONT_CARES
from ncdp.formats.gate import pass_gate
from ncdp.formats.problem import Doubt, Problem, change_problem, details, with_doubts
from ncdp.logics.logic import Logic
from ncdp.solving.confirming import decide
from ncdp.solving.result import Result, evidence_of
from ncdp.solving.text import CERTIFIED, evidence, format_remark
from ncdp.tasks.options import Options
from ncdp.views.text import assignment, blame_lines, spell_value
from ncdp_translations.formula import FALSE, Formula, atom, conjunction, disjunction, subformulas, substitute
from ncdp_translations.semantics import Valuation, extend_rows


class _Output(NamedTuple):
    name: str
    value: Formula
    is_open: Formula


@dataclass(frozen=True)
class Equivalence:
    """Whether two inputs are equivalent.

    If not, `assignment` shows it by the names of the first, and `values` are those of the two `outputs`.
    In a logic with worlds, they are those at world 0 of the result's Kripke model.

    `result` is the engine's answer to whether all pairs of outputs are equivalent.
    """

    inputs: tuple[str, str]
    result: Result
    assignment: Valuation | None = None
    outputs: tuple[str, str] | None = None
    values: tuple[bool | str, bool | str] | None = None

    @property
    def verdict(self) -> str:
        return {"valid": "equivalent", "not_valid": "not_equivalent"}.get(self.result.verdict, self.result.verdict)

    def __bool__(self) -> bool:
        return bool(self.result)

    @property
    def exit_status(self) -> int:
        """The status with which the command would end."""
        return self.result.exit_status

    def to_json(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        own = {name: value for name, value in vars(self).items() if name != "result" and value is not None}
        rest = {name: value for name, value in self.result.to_json().items() if name not in ("input", "countermodel")}
        return own | rest | {"verdict": self.verdict}


def decide_equivalence(
    first: Problem, second: Problem, engine: Engine, options: Options, by_position: bool
) -> Equivalence:
    """Compare two circuits or formulas. An output's value does not count where either leaves it open."""
    is_circuit = details(first).outputs is not None or details(second).outputs is not None
    if is_circuit or by_position:
        options.logic.require_boolean("comparing circuits, or matching by position,")
    doubts = [] if is_circuit or by_position else _about_the_miter(first, second, options.logic)
    first, second = (_without_doubts(problem, options.strict, is_circuit or by_position) for problem in (first, second))
    ones, others = _outputs(first), _outputs(second)
    if by_position:
        _require_as_many("inputs", first.atoms, second.atoms)
        others = _rename_inputs(others, dict(zip(map(atom, second.atoms), map(atom, first.atoms), strict=True)))
    elif is_circuit:
        _require_matching_inputs(first.atoms, second.atoms)
    _require_as_many("outputs", ones, others)
    pairs = list(zip(ones, others if by_position or len(ones) < 2 else _in_order_of(ones, others), strict=True))
    agreements = [_agreement(one, other, options.logic) for one, other in pairs]
    miter = conjunction(agreements)
    problem = change_problem(
        Problem(miter, name=f"{first.name} and {second.name}", warnings=first.warnings + second.warnings),
        declared=first.atoms if by_position else tuple(dict.fromkeys(first.atoms + second.atoms)),
        is_lenient=details(first).is_lenient,
    )
    result, names = decide(with_doubts(problem, doubts), "valid", engine, options), (first.name, second.name)
    if (model := evidence_of(result)) is not None and not options.logic.is_boolean:
        values = options.logic.evaluate(first.formula, model), options.logic.evaluate(second.formula, model)
        return Equivalence(names, result, result.countermodel, None, values)
    if result.countermodel is None:
        return Equivalence(names, result)
    value: dict[Formula, int] = {}
    extend_rows(value, subformulas(miter), result.countermodel, 1)
    one, other = next(pair for pair, agreement in zip(pairs, agreements, strict=True) if not value[agreement])
    outputs = (one.name, other.name) if one.name or other.name else None
    return Equivalence(names, result, result.countermodel, outputs, (bool(value[one.value]), not value[one.value]))


def _about_the_miter(first: Problem, second: Problem, logic: Logic) -> list[Doubt]:
    """A convention that both formulas suggest applies to both."""
    ones, others = (
        {d.remark: d.other for d in details(side).doubts if "meaning" in d.uses} for side in (first, second)
    )
    doubts = []
    for remark in ones | others:
        one, other = ones.get(remark, first.formula), others.get(remark, second.formula)
        doubts.append(Doubt(remark, None if one is None or other is None else logic.ask_equivalence(one, other)))
    return doubts


def _without_doubts(problem: Problem, strict: bool, must_be_certain: bool) -> Problem:
    doubts = tuple(doubt for doubt in details(problem).doubts if must_be_certain and doubt.remark != DONT_CARES)
    return pass_gate(change_problem(problem, doubts=doubts), "meaning", strict, by_output=True)


def _outputs(problem: Problem) -> list[_Output]:
    outputs = details(problem).outputs or (("", problem.formula),)
    dont_cares = details(problem).dont_cares or [FALSE] * len(outputs)
    return [_Output(name, value, is_open) for (name, value), is_open in zip(outputs, dont_cares, strict=True)]


def _rename_inputs(outputs: list[_Output], renaming: dict[Formula, Formula]) -> list[_Output]:
    """The outputs on renamed inputs. That takes one pass for all, since outputs share most of their gates."""
    together = conjunction([atom("_"), *(formula for output in outputs for formula in (output.value, output.is_open))])
    renamed = iter(substitute(together, renaming).args[1:])
    return [_Output(output.name, next(renamed), next(renamed)) for output in outputs]


def _agreement(one: _Output, other: _Output, logic: Logic) -> Formula:
    open_where = [output.is_open for output in (one, other) if output.is_open is not FALSE]
    return disjunction([logic.ask_equivalence(one.value, other.value), *open_where])


def _require_as_many(what: str, ones: Sequence[object], others: Sequence[object]) -> None:
    if len(ones) != len(others):
        raise InputError(f"the numbers of {what} differ: the first has {len(ones)}, and the second {len(others)}")


def _require_matching_inputs(ones: Sequence[str], others: Sequence[str]) -> None:
    """Refuse two circuits that each have an input which the other lacks. Their names probably do not correspond."""
    only_first, only_second = set(ones) - set(others), set(others) - set(ones)
    if only_first and only_second:
        names = f"only the first has the input '{min(only_first)}', and only the second '{min(only_second)}'"
        raise InputError(f"{names}: to match pins by their order, use --by-position")


def _in_order_of(ones: list[_Output], others: list[_Output]) -> list[_Output]:
    by_name = {output.name: output for output in others}
    if sorted(one.name for one in ones) != sorted(other.name for other in others) or len(by_name) < len(set(others)):
        raise InputError("the outputs do not have the same, distinct names: to match them by order, use --by-position")
    return [by_name[one.name] for one in ones]


def equivalence_lines(found: Equivalence) -> Iterator[str]:
    yield found.verdict.replace("_", " ") + format_remark(found.result)
    if found.values:
        names = [f"'s output {name}" if name else "" for name in found.outputs or ("", "")]
        first, second = (f"{name} is {spell_value(value)}" for name, value in zip(names, found.values, strict=True))
        yield f"input: {assignment(found.assignment)}" if found.assignment is not None else evidence(found.result) or ""
        yield f"{'at world 0, ' * bool(found.result.kripke)}the first{first}, and the second{second}"
    if found.result.certified:
        yield CERTIFIED
    yield from blame_lines(found.result.blame)
