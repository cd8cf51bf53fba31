"""LaTeX's commands for Greek letters, without their backslash."""

import unicodedata

_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon phi chi "
    "psi omega"
)
_CAPITALS = "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
"""The others look like Latin letters, and plain LaTeX has no command for them."""


def _letter(command: str) -> str:
    case = "small" if command.islower() else "capital"
    return unicodedata.lookup(f"greek {case} letter {command.lower().replace('lambda', 'lamda')}")


READ = {command: _letter(command) for name in _NAMES.split() for command in (name, name.title())}
VARIANTS = {"phi": "ϕ", "theta": "ϑ", "epsilon": "ϵ", "rho": "ϱ"}
"""What `\\varphi` and the like are read as, in a text that also has the plain form."""
WRITTEN = {READ[command]: command for command in (*_NAMES.split(), *_CAPITALS.split())}
WRITTEN |= {letter: f"var{name}" for name, letter in VARIANTS.items()}
