"""A user's Python function as an engine: in a file, in memory, or registered by a package."""

from dataclasses import dataclass, replace

from ncdp.engines.interface import Decide, Options, Procedure, Settings, Warn
from ncdp.engines.settings import LOGIC, Setting
from ncdp.late import Late

SEPARATOR = "::"


def _head(settings: Settings) -> str | None:
    """A function in memory has a name that others can use only if it is in a module's file too."""
    if code := settings.get("_code"):
        place: str | None = code.place
        return place
    return f"{settings['_file'] or settings['_module']}{SEPARATOR}{settings['_name']}"


def _takes_logic(settings: Settings, options: Options) -> bool:
    return settings.get(LOGIC.name) == "intuitionistic"


FUNCTION = Procedure(
    "function",
    "A Python function",
    Late(f"{__name__}.calling"),
    (Setting("_file", "file", "the file that defines it."), Setting("_name", "text", "its name there.")),
    is_complete=False,
    is_users=True,
    takes_logic=_takes_logic,
    takes_any_setting=True,
    head=_head,
)


def of_entry_point(name: str, target: str, package: str | None) -> Procedure:
    """`target` is `module:function`."""
    return replace(
        FUNCTION,
        name=name,
        summary=f"The function {target}",
        start=_EntryPoint(target),
        settings=(),
        packages=(package,) if package else (),
        head=None,
    )


@dataclass(frozen=True)
class _EntryPoint:
    target: str

    def __call__(self, settings: Settings, warn: Warn) -> Decide:
        decide: Decide = Late(f"{__name__}.calling")({**settings, "_target": self.target}, warn)
        return decide
