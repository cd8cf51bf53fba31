"""A user's Python function as an engine: in a file, in memory, or registered by a package."""

from dataclasses import replace

from ncdp.catalog.procedure import Procedure, always
from ncdp.catalog.settings import LOGIC, Setting, Settings
from ncdp.options import Options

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
    (Setting("_file", "file", "the file that defines it."), Setting("_name", "text", "its name there.")),
    is_complete=False,
    is_users=True,
    takes_logic=_takes_logic,
    takes_any_setting=True,
    head=_head,
)
TARGET = replace(FUNCTION, name="target", summary="A function under test", takes_logic=always)


def of_entry_point(name: str, target: str, package: str | None) -> Procedure:
    """`target` is `module:function`."""
    return replace(
        FUNCTION,
        name=name,
        summary=f"The function {target}",
        entry_point=target,
        settings=(),
        packages=(package,) if package else (),
        head=None,
    )
