"""The Prolog programs of ncdp. Each also loads in plain swipl."""

from pathlib import Path

FOLDER = Path(__file__).parent
OWN_PROGRAM = FOLDER / "otten.pl"
