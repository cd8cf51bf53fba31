"""What `reproduction.json` must hold. docs/papers.md describes the fields."""

from msgspec import Struct

from ncdp.storage.schemas import Count, Name, Positive, Seconds, Verdict


class Cell(Struct, forbid_unknown_fields=True):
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


class Reproduction(Struct, forbid_unknown_fields=True):
    listing: str | None
    cells: list[Cell]
    entry: str | None = None
    loads: list[str | None] | None = None
