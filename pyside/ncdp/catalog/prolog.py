"""Whether SWI-Prolog is installed."""

import shutil
import subprocess

HOW_TO_INSTALL = (
    "SWI-Prolog 9 or later is needed: 'apt-get install swi-prolog-nox', 'brew install swi-prolog' "
    "or 'micromamba install -c conda-forge swi-prolog'. Engines such as trvld run without it"
)


def installed_version() -> str | None:
    if not (program := shutil.which("swipl")):
        return None
    words = subprocess.run([program, "--version"], capture_output=True, text=True, check=False).stdout.split()
    return words[2] if len(words) > 2 else None
