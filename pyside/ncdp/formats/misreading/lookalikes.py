"""Distinct names that a reader cannot tell apart."""

import unicodedata
from collections.abc import Iterable

from ncdp_translations.names import composed

_GREEK = dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΥΧο", "ABEZHIKMNOPTYXo", strict=True))
_CYRILLIC = dict(zip("АВЕКМНОРСТХУІЈЅаеорсухіјѕԛԝһԁ", "ABEKMHOPCTXYIJSaeopcyxijsqwhd", strict=True))
_AS_LATIN = str.maketrans(_GREEK | _CYRILLIC)
_LONGEST_NAME = 200


def _appearance(name: str) -> str:
    """Styled and subscript letters count as plain ones, and invisible characters as absent."""
    visible = "".join(char for char in name if unicodedata.category(char) != "Cf" and not "\ufe00" <= char <= "\ufe0f")
    return composed(unicodedata.normalize("NFKD", visible).translate(_AS_LATIN))


def lookalikes(atoms: Iterable[str]) -> dict[str, str]:
    """For each name that looks like another: the first of those."""
    first: dict[str, str] = {}
    twins = {}
    for name in sorted(atoms, key=lambda name: not name.isascii()):
        looks = name if name.isascii() or len(name) > _LONGEST_NAME else _appearance(name)
        if first.setdefault(looks, name) != name:
            twins[name] = first[looks]
    return twins


def difference(name: str, other: str) -> str:
    """The first character by which a name differs from its twin."""
    char = next((char for char in name if char not in other), name[-1])
    return f"U+{ord(char):04X} {unicodedata.name(char, '')}".strip()
