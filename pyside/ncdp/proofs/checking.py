"""Checking a proof file against an input."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ncdp.errors import InputError
from ncdp.formats.reading import Input, as_problem
from ncdp.proofs import checker
from ncdp_translations.graph import building


@dataclass(frozen=True)
class ProofCheck:
    """A good proof has its `verdict`, "valid" or "unsat". A wrong one has the first bad `line`, and a `reason`."""

    good: bool
    verdict: str | None = None
    line: int | None = None
    reason: str | None = None

    def __bool__(self) -> bool:
        return self.good

    def to_json(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        return {name: value for name, value in vars(self).items() if value is not None}


@building()
def check(proof: str | os.PathLike[str], input: Input) -> ProofCheck:
    """Raises `InputError` for a file that is no proof."""
    formula = as_problem(input).formula
    try:
        with Path(proof).open("rb") as lines:
            return ProofCheck(True, checker.check(lines, formula))
    except checker.WrongProofError as error:
        return ProofCheck(False, line=error.line, reason=str(error))
    except checker.NoProofError as error:
        raise InputError(f"{proof}:1: {error}") from None
    except OSError as error:
        raise InputError(f"{proof}: cannot be read: {error.strerror}") from None
