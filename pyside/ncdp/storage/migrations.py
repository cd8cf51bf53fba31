"""Bringing the JSON of earlier versions into today's shape. Each function changes the content in place.

This knows only the files, and none of the code that they are for. So a migration stays true when that code changes.
"""

import json
import re
import shlex
from typing import Any

_PLACEHOLDER = re.compile(r"(?<![${])\{(?!choose:)[A-Za-z]\w*(?::[^{}\s]*)?\}")
_PLACEHOLDERS_OF_VERSION_3 = ("{dimacs}", "{tptp}", "{smtlib}", "{icnf}", "{model}", "{proof}", "{seed}")


def migrate_campaign(content: dict[str, Any], version: int) -> None:
    if version < 2:
        content["settings"].setdefault("specs", content["settings"]["engines"])  # each label was also a name
    if version < 3:
        content["settings"] = _escape_placeholders(content["settings"])
    if version < 4:
        _drop_components(content["settings"])
    if version < 5:
        content["settings"]["has_earlier_hashes"] = True  # they cover the names of ncdp's modules, which have changed
        # A rule that never fired was counted with 0.
        content["never_fired"] = [name for name, times in content["fired"].items() if times == 0]
        content["fired"] = {name: times for name, times in content["fired"].items() if times != 0}
    if version < 6:  # that is exact if one engine has given all the answers without a verdict
        content["unanswered"] = min(content.get("undecided", 0), content.get("cases", 0))


def _escape_placeholders(settings: dict[str, Any]) -> dict[str, Any]:
    """A command's unknown placeholder used to be passed on as it was. Now that takes double braces."""
    commands = (variant["settings"].get("command", "") for variant in settings.get("variants") or ())
    words = (word for command in commands for word in shlex.split(command) if len(word.split()) == 1)
    text = json.dumps(settings)
    for name in {name for word in words for name in _PLACEHOLDER.findall(word)} - set(_PLACEHOLDERS_OF_VERSION_3):
        text = text.replace(name, f"{{{name}}}")
    return dict(json.loads(text))


def _drop_components(settings: dict[str, Any]) -> None:
    """Take the technique "components" out of `without`. It was accepted, and `tuned` does not have it."""
    for given in (settings["options"], *(variant["settings"] for variant in settings.get("variants") or ())):
        if isinstance(without := given.get("without"), list):
            given["without"] = [name for name in without if name != "components"]
            if not given["without"]:
                del given["without"]
    specs = settings["specs"]
    settings["specs"] = [spec and re.sub(r"(:without=[\w+]*?)components", r"\1", spec) for spec in specs]


def migrate_results(content: dict[str, Any], version: int) -> None:
    """Join the refused inputs to the others. Every version of the file lists them apart."""
    content["comparisons"] = [*content["comparisons"], *(content.pop("refused", None) or ())]
    for name in ("engines", "figures"):  # version 1 may lack them
        content[name] = content.get(name) or []


def migrate_reproduction(content: dict[str, Any], version: int) -> None:
    """Mark the cells that were counted in another way.

    Version 1 measured ncDP on another matrix. Until version 4, no translation into clause form was counted.
    """
    for cell in content["cells"]:
        has_clause_form = cell["engine"].startswith("dp-") or cell["problem"].startswith("No clause form")
        if ("loads" not in content and cell["engine"] == "otten") or (version < 4 and has_clause_form):
            cell["outdated"] = True
