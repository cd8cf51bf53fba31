"""What is declared of a prover, once. Flags, help, warnings and a worker's identity follow from that."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from ncdp.catalog.settings import Setting, Settings
from ncdp.options import Options


def always(settings: Settings, options: Options) -> bool:
    """For `Procedure.takes_logic`."""
    return True


@dataclass(frozen=True)
class Procedure:
    name: str
    summary: str
    settings: tuple[Setting, ...] = ()
    packages: tuple[str, ...] = ()
    """The Python distributions that it needs."""
    needs_prolog: bool = False
    members: Mapping[str, tuple[str, ...]] = field(default_factory=dict, hash=False)
    """For a portfolio, which has no worker: by logic, the engines that race unless the user lists others."""
    entry_point: str | None = None
    """For a function that another package registers: `module:function`."""
    certifies: bool = False
    certifies_intuitionistically: bool = False
    """Otherwise `flat` writes the intuitionistic proofs for its verdicts."""
    writes_long_proofs: bool = False
    """They have the lines that version 3 adds."""
    checks_steps: bool = False
    steps: str | None = None
    """What its steps work on, if it can show them all. Two searches can be compared where that is the same."""
    views: tuple[str, ...] = ()
    """The pictures of its own, besides the search tree of its trace."""
    is_complete: bool = True
    """It never gives up, unless something is wrong with it."""
    is_slow: bool = False
    """It may fairly reach a limit on a formula that is easy for the others."""
    advice: str = ""
    """What to tell the user when it reaches a limit."""
    is_users: bool = False
    """It runs the user's code, which may start programs, and may depend on the working directory."""
    takes_logic: Callable[[Settings, Options], bool] | None = None
    """Whether it gets an intuitionistic formula itself, and not its translation."""
    takes_clauses: Callable[[Settings], bool] | None = None
    """Whether it is a solver, which is best tested on clauses."""
    takes_any_setting: bool = False
    head: Callable[[Settings], str | None] | None = None
    """How its engines' names begin, if not with `name`. Settings that begin with `_` are spelled only by this."""
    programs: Callable[[Settings], list[str]] | None = None
    """The files that it runs without loading them. Their hashes are recorded, but they are sent nowhere."""
