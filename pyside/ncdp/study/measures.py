"""The figures that an experiment has measured, and how each engine stands against a baseline."""

import math
import statistics
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ncdp.basics.errors import InputError
from ncdp.catalog.listings import BUNDLED
from ncdp.solving.comparison import Comparison, variants_of
from ncdp.solving.result import Result
from ncdp.storage.records import Count, HasJson, Name
from ncdp.views.page import Table

TIMES = ("seconds", "cpu_seconds")
USUAL = ("steps", "inferences", "cpu_seconds")
SHORTEST_TIME = 1e-5
"""A ratio takes a shorter time as this, and a count of 0 as 1."""
TIE = 1.1
"""Two times are a tie unless one is longer by this factor. Counts are a tie only if they are equal."""
_CONFIDENCE = 0.95
_LARGEST_FIGURE = 1e300


def labels_of(comparisons: Iterable[Comparison]) -> list[str]:
    return list(dict.fromkeys(result.engine for comparison in comparisons for result in comparison.results))


def result_of(comparison: Comparison, label: str) -> Result | None:
    return next((result for result in comparison.results if result.engine == label), None)


def is_time(measure: str) -> bool:
    return measure.endswith("seconds")


def spell_measure(measure: str) -> str:
    return measure.replace("cpu_", "CPU ").replace("_", " ")


def list_statistics(stats: Mapping[str, Any], prefix: str = "") -> dict[str, float]:
    """The numbers among an engine's statistics. One inside a group gets a name such as `rules.extraction`."""
    found: dict[str, float] = {}
    for name, value in stats.items():
        if isinstance(value, dict):
            found |= list_statistics(value, f"{prefix}{name}.")
        elif type(value) in (int, float):
            found[f"{prefix}{name}"] = value
    return found


def measure_of(result: Result | None, measure: str) -> float | None:
    """One figure of a result. None without a verdict, or if the engine does not count it."""
    if result is None or not result.decided:
        return None
    if measure in TIMES:
        return result.seconds if measure == "seconds" else result.cpu_seconds
    group, dot, _ = measure.partition(".")
    value = list_statistics(result.stats).get(measure, 0 if dot and group in result.stats else None)
    return value if value is not None and 0 <= value < _LARGEST_FIGURE else None  # a count of models may be larger


def has_column(comparisons: Sequence[Comparison], label: str, measure: str) -> bool:
    """Whether a table shows this measure for this engine. Every engine has seconds, even if it decided nothing."""
    return measure == "seconds" or any(measure_of(result_of(each, label), measure) is not None for each in comparisons)


def list_measures(comparisons: Iterable[Comparison]) -> list[str]:
    """Every measure that a result has: first the counts, then the two times."""
    results = (result for comparison in comparisons for result in comparison.results)
    names = dict.fromkeys(name for result in results for name in list_statistics(result.stats))
    return [*(name for name in names if name not in TIMES), "cpu_seconds", "seconds"]


def require_measures(comparisons: Sequence[Comparison], measures: Iterable[str]) -> None:
    """Refuse a measure that no engine has. A group may lack a member so far, such as a rule that has not yet fired."""
    known = list_measures(comparisons)
    groups = {name.partition(".")[0] for name in known if "." in name}
    for measure in measures:
        if measure not in known and not ("." in measure and measure.partition(".")[0] in groups):
            raise InputError(f"no engine here has the measure '{measure}'; they have {', '.join(known)}")


def spell_figure(value: float | None, measure: str) -> str:
    if value is None:
        return ""
    return f"{value:.4f}" if is_time(measure) else f"{value:,}" if value < 1e15 else f"{value:.3e}"


@dataclass(frozen=True)
class Standing(HasJson):
    """How one engine stands against the `baseline` in one `measure`, where less is better.

    It wins on a problem if its figure is lower, or if it alone decides. `ratio` is the geometric mean of its figures
    divided by the baseline's, over the `pairs` that both have, and `low` and `high` are the ends of a 95% interval.
    `par2` is its mean CPU time, in which a problem that it did not decide counts as twice the time limit.

    A verdict that the evidence contradicts counts as no verdict.
    """

    engine: Name
    baseline: Name
    measure: Name
    wins: Count
    losses: Count
    ties: Count
    pairs: Count
    ratio: float | None
    low: float | None
    high: float | None
    decided: Count
    par2: float | None


def rank_against(
    comparisons: Sequence[Comparison], baseline: str, measures: Sequence[str], timeout: float
) -> tuple[Standing, ...]:
    """The standing of each engine, the baseline too, in each of the measures that both have.

    If none are named, these are the usual ones. Steps and inferences are then compared only within one procedure.
    """
    procedures = {each["label"]: each["procedure"] for comparison in comparisons for each in variants_of(comparison)}
    standings = []
    for measure in measures or USUAL:
        counting = [
            label
            for label in labels_of(comparisons)
            if measure in TIMES or _has_measure(comparisons, label, measure)
            if measure in TIMES or measures or procedures.get(label) == procedures.get(baseline)
        ]
        if baseline in counting and (len(counting) > 1 or measure in TIMES):
            in_order = [baseline, *(label for label in counting if label != baseline)]
            standings += [_rank(comparisons, label, baseline, measure, timeout) for label in in_order]
    return tuple(standings)


def _has_measure(comparisons: Sequence[Comparison], label: str, measure: str) -> bool:
    """Whether the engine counts this. One that has decided nothing may do so."""
    results = [result for each in comparisons if (result := _trusted_result(each, label)) is not None]
    return not results or any(measure_of(result, measure) is not None for result in results)


def _trusted_result(comparison: Comparison, label: str) -> Result | None:
    result = result_of(comparison, label)
    return result if result is not None and result.decided and label not in comparison.contradicted else None


def _rank(comparisons: Sequence[Comparison], label: str, baseline: str, measure: str, timeout: float) -> Standing:
    floor, margin = (SHORTEST_TIME, TIE) if is_time(measure) else (1, 1)
    wins, losses, ties, logarithms = 0, 0, 0, []
    results = [(_trusted_result(each, label), _trusted_result(each, baseline)) for each in comparisons]
    for own, other in results:
        figure, base = measure_of(own, measure), measure_of(other, measure)
        if figure is not None and base is not None:
            logarithms.append(math.log(max(figure, floor) / max(base, floor)))
            is_win, is_loss = figure * margin < base, figure > base * margin
            wins, losses, ties = wins + is_win, losses + is_loss, ties + (not is_win and not is_loss)
        elif (own is None) != (other is None):
            wins, losses = wins + (other is None), losses + (own is None)
    times = [2 * timeout if own is None else own.cpu_seconds or own.seconds for own, _ in results]
    par2 = round(statistics.fmean(times), 6) if max(times) < math.inf else None
    decided = sum(own is not None for own, _ in results)
    return Standing(
        label, baseline, measure, wins, losses, ties, len(logarithms), *_estimate_ratio(logarithms), decided, par2
    )


def _estimate_ratio(logarithms: Sequence[float]) -> tuple[float | None, float | None, float | None]:
    """The geometric mean of the ratios that have these logarithms, and the ends of Student's interval for it."""
    if len(logarithms) < 2:
        return math.exp(logarithms[0]) if logarithms else None, None, None
    mean, error = statistics.fmean(logarithms), statistics.stdev(logarithms) / math.sqrt(len(logarithms))
    reach = find_student_factor(len(logarithms) - 1) * error
    return math.exp(mean), math.exp(mean - reach), math.exp(min(mean + reach, math.log(_LARGEST_FIGURE)))


def find_student_factor(degrees: int) -> float:
    """How many standard errors a 95% interval reaches to each side, by Student's t with so many degrees of freedom."""
    import mpmath  # only a summary needs it

    def chance_outside(t: float) -> float:
        return float(mpmath.betainc(degrees / 2, 0.5, 0, degrees / (degrees + t * t), regularized=True))

    return float(mpmath.findroot(lambda t: chance_outside(t) - (1 - _CONFIDENCE), (1.9, 13), "bisect", tol=1e-12))


def tabulate_standings(standings: Sequence[Standing]) -> Table:
    header = ("measure", "engine", "wins", "losses", "ties", "ratio", "95% interval", "decided", "PAR-2")
    return Table(header, [[*_spell_standing(standing)] for standing in standings], labels=2)


def _spell_standing(standing: Standing) -> Iterator[object]:
    yield from (spell_measure(standing.measure), standing.engine)
    if standing.engine == standing.baseline:
        yield from ("", "", "", "1", "")
    else:
        yield from (standing.wins, standing.losses, standing.ties, _spell_ratio(standing.ratio))
        yield "-" if standing.low is None else f"{_spell_ratio(standing.low)} to {_spell_ratio(standing.high)}"
    yield from (standing.decided, "-" if standing.par2 is None else f"{standing.par2:.4f}")


def _spell_ratio(ratio: float | None) -> str:
    if ratio is None:
        return "-"
    return f"{ratio:,.0f}" if 100 <= ratio < 1e9 else f"{ratio:#.3g}"


def explain_standings(standings: Sequence[Standing]) -> str:
    return (
        f"Against {standings[0].baseline}, where less is better. The ratio is the geometric mean over the problems "
        "that both decided. PAR-2 is the mean CPU time, with twice the limit for a problem that was not decided."
    )


def warn_of_unlike_programs(comparisons: Sequence[Comparison], baseline: str | None) -> list[str]:
    """A warning if the inferences of different Prolog programs stand side by side."""
    results = [result for comparison in comparisons for result in comparison.results if "inferences" in result.stats]
    parts = [result for result in results if result.laid_over]
    wholes = {result.engine: result.program or BUNDLED for result in results if not result.laid_over}
    if baseline in wholes:
        wholes = {baseline: wholes[baseline]}
    unlike = {part.engine: part.laid_over[0] for part in parts if wholes and part.laid_over[0] not in wholes.values()}
    return [
        f"{label} is laid over another program than {' or '.join(wholes)} runs, so their inferences differ by more "
        "than the part: compare their steps, or write listing=PROGRAM+PART"
        for label in unlike
    ]
