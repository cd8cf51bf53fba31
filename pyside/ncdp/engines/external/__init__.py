"""The engines `external:PROGRAM`: someone else's prover, as a command.

`files` gives it a problem as a file, `calls` a sequence of calls, and `formulas` a formula as an argument or a line.
`running` runs it, and `output` reads what it prints.
"""

from ncdp.catalog.external import reads_formulas
from ncdp.engines.external import calls, files, formulas
from ncdp.tasks.provers import Decide, Settings, Warn


def start(settings: Settings, warn: Warn) -> Decide:
    if reads_formulas(settings):
        return formulas.start(settings)
    return calls.start(settings) if "{icnf}" in settings["command"] else files.start(settings)
