"""What `reproduction.json` holds. docs/papers.md describes the fields."""

import math

from msgspec import UNSET, Struct, UnsetType, structs

from ncdp.storage.records import Format
from ncdp.storage.schemas import Count, Name, Positive, Seconds, Verdict


class Cell(Struct, frozen=True, forbid_unknown_fields=True):
    """One engine on one problem, under a time `limit`. For a Prolog engine, `seconds` is translation plus search.

    In ncDP's column, `inferences` count from the formula on, and `search_inferences` are those of dp/1 alone.
    A cell is `outdated` if version 1 of the format stored it for ncDP, which then searched another matrix.
    From version 3 on, it has the `times` of all its runs, of which `seconds` is the best.
    """

    problem: Name
    engine: Name
    verdict: Verdict
    seconds: Seconds | None
    steps: Count | None
    inferences: Count | None
    limit: Positive
    reason: str | None = None
    search_inferences: Count | None = None
    outdated: bool = False
    times: list[Seconds] | UnsetType = UNSET

    @property
    def decided(self) -> bool:
        return self.verdict in ("valid", "not_valid")

    @property
    def spread(self) -> tuple[float, float]:
        """The best and the worst time. Without a verdict, the limit is all that is known."""
        times = self.times or [self.seconds or 0.0]
        return (min(times), max(times)) if self.decided else (self.limit, math.inf)


class Reproduction(Struct, kw_only=True, forbid_unknown_fields=True):
    """`listing` and `loads` are hashes. Version 1 has neither `entry` nor `loads`."""

    listing: str | None
    entry: str | UnsetType | None = UNSET
    loads: list[str | None] | UnsetType = UNSET
    cells: list[Cell]

    def cells_of_today(self, ncdp: str) -> list[Cell]:
        """Those of version 1 for the engine `ncdp` are marked as outdated."""
        is_old = self.loads is UNSET
        return [structs.replace(cell, outdated=True) if is_old and cell.engine == ncdp else cell for cell in self.cells]


REPRODUCTION = Format("ncdp-reproduction", 3, Reproduction)
