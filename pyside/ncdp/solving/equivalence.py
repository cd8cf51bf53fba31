"""Are two formulas, or two circuits, the same function?"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from ncdp.catalog.engine import Engine
from ncdp.errors import InputError
from ncdp.formats.problem import Problem, changed, details, used_for
from ncdp.options import Options
from ncdp.solving.asking import decide
from ncdp.solving.result import Result
from ncdp_translations.formula import Formula, atom, conjunction, iff, subformulas, substitute
from ncdp_translations.semantics import Model, extend_rows

_Outputs = Sequence[tuple[str, Formula]]


@dataclass(frozen=True)
class Equivalence:
    """If they differ, `assignment` shows it, by the names of the first; `values` are those of the two `outputs`.

    `result` is the engine's answer to whether all pairs of outputs are equivalent.
    """

    inputs: tuple[str, str]
    result: Result
    assignment: Model | None = None
    outputs: tuple[str, str] | None = None
    values: tuple[bool, bool] | None = None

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


def equivalence(first: Problem, second: Problem, engine: Engine, options: Options, by_position: bool) -> Equivalence:
    first, second = (used_for(problem, "meaning", options.strict) for problem in (first, second))
    ones, others = _outputs(first), _outputs(second)
    if by_position:
        _require_as_many("inputs", first.atoms, second.atoms)
        renaming = {atom(old): atom(new) for old, new in zip(second.atoms, first.atoms, strict=True)}
        renamed = substitute(conjunction([atom("_"), *(output for _, output in others)]), renaming).args[1:]
        others = tuple((name, output) for (name, _), output in zip(others, renamed, strict=True))
    elif details(first).outputs is not None or details(second).outputs is not None:
        _require_matching_inputs(first.atoms, second.atoms)
    _require_as_many("outputs", ones, others)
    pairs = list(zip(ones, others if by_position or len(ones) < 2 else _in_order_of(ones, others), strict=True))
    miter = conjunction(iff(one, other) for (_, one), (_, other) in pairs)
    atoms = first.atoms if by_position else tuple(dict.fromkeys(first.atoms + second.atoms))
    problem = changed(
        Problem(miter, name=f"{first.name} and {second.name}", warnings=first.warnings + second.warnings),
        declared=atoms,
    )
    result, names = decide(problem, "valid", engine, options), (first.name, second.name)
    if result.countermodel is None:
        return Equivalence(names, result)
    value: dict[Formula, int] = {}
    extend_rows(value, subformulas(miter), result.countermodel, 1)
    (name, one), (other_name, _) = next(pair for pair in pairs if value[pair[0][1]] != value[pair[1][1]])
    outputs = (name, other_name) if name or other_name else None
    return Equivalence(names, result, result.countermodel, outputs, (bool(value[one]), not value[one]))


def _outputs(problem: Problem) -> _Outputs:
    outputs = details(problem).outputs
    return (("", problem.formula),) if outputs is None else outputs


def _require_as_many(what: str, ones: Sequence[object], others: Sequence[object]) -> None:
    if len(ones) != len(others):
        raise InputError(f"the numbers of {what} differ: the first has {len(ones)}, and the second {len(others)}")


def _require_matching_inputs(ones: Sequence[str], others: Sequence[str]) -> None:
    """One side may lack inputs. If both do, the names probably do not correspond."""
    only_first, only_second = set(ones) - set(others), set(others) - set(ones)
    if only_first and only_second:
        names = f"only the first has the input '{min(only_first)}', and only the second '{min(only_second)}'"
        raise InputError(f"{names}: to match pins by their order, use --by-position")


def _in_order_of(ones: _Outputs, others: _Outputs) -> _Outputs:
    by_name = dict(others)
    if sorted(name for name, _ in ones) != sorted(name for name, _ in others) or len(by_name) < len(set(others)):
        raise InputError("the outputs do not have the same, distinct names: to match them by order, use --by-position")
    return [(name, by_name[name]) for name, _ in ones]
