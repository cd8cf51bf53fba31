"""Operators whose binding differs from tool to tool. Each is read only where all its usual readings agree."""

from collections.abc import Sequence

from ncdp.formats import advice
from ncdp.formats.lexer import Token
from ncdp.formats.pasted.statements import Assistant
from ncdp.formats.source import Source

_ARROWS = frozenset({"implies", "implied", "iff"})
_COMPARISONS = frozenset({"equals", "differs", "at most", "at least"})
_SHIFTS = frozenset({"shift right", "shift left"})
_BINARY = frozenset({"and", "or", "xor", "nand", "nor", "comma", "tight differs", *_ARROWS, *_COMPARISONS, *_SHIFTS})
_MEANINGS = {"equals": "iff", "at most": "implies", "at least": "implied", "shift right": "implies"}
_MEANINGS |= {"shift left": "implied"}
_LOOSER_THAN_COMPARISONS = frozenset({"and", "or", "&&", "||", ","})
"""In Python and C. A logician may mean them to be tighter."""
_CARNAPS_TURNSTILE = ":|-:"


def resolve_operators(source: Source, tokens: list[Token], assistant: Assistant | None) -> list[Token]:
    """The tokens with only the kinds that the parser takes."""
    turnstiles = {text for kind, text, _ in tokens if kind == "turnstile"}
    groups: list[tuple[bool, list[Token]]] = [(False, [])]  # for each open bracket: is it a call, and its connectives
    found: list[Token] = []
    for token in _apply_dialect(source, tokens):
        kind, text, offset = token
        is_call, connectives = groups[-1]
        if kind == "comma" and is_call:
            kind = "next argument"
        is_between_premises = kind == "comma" and turnstiles and len(groups) == 1
        if kind in ("close", "end", "next argument", "turnstile") or is_between_premises:
            _require_clear(source, connectives, _CARNAPS_TURNSTILE in turnstiles)
            connectives.clear()
        elif assistant and (kind == "tight differs" or text in ("!=", "==")):
            kind = "stated equals" if kind == "equals" else "stated differs"
        elif kind in _BINARY:
            connectives.append(token)
        if kind == "open":
            groups.append((len(text) > 1, []))
        elif kind == "close" and len(groups) > 1:
            groups.pop()
        elif kind in ("forall", "colon", "no premises"):
            raise source.error(offset, advice.on_sign(source.text, offset, text))
        found.append(("tight iff" if assistant == "Coq" and kind == "iff" else _MEANINGS.get(kind, kind), text, offset))
    return found


def _apply_dialect(source: Source, tokens: list[Token]) -> list[Token]:
    """The tokens with `^` and `<=` resolved.

    In Python, which shows by its calls or comparisons, they are xor and implies.
    """
    shows_python = any(
        text in ("==", "!=", ">=", ">>", "<<") or (kind == "open" and len(text) > 1) for kind, text, _ in tokens
    )
    has_arrows = any(kind in _ARROWS and text != "<=" for kind, text, _ in tokens)
    is_python = shows_python and not has_arrows and not source.syntax.notation
    changes = (
        {"^": "xor", "<=": "at most"} if is_python else {"^": "and"} if source.syntax.notation == "textbook" else {}
    )
    found = []
    for kind, text, offset in tokens:
        if kind == "caret" and text not in changes:
            raise source.error(offset, advice.CARET)
        found.append((changes.get(text, kind) if kind in ("caret", "implied") else kind, text, offset))
    return found


def _require_clear(source: Source, connectives: Sequence[Token], is_carnaps: bool) -> None:
    """Refuse connectives that stand side by side in one pair of brackets, if tools differ on how they bind."""
    first = {token[:2]: token for token in reversed(connectives)}.values()
    for place, token in enumerate(connectives):
        kind, text, offset = token
        beside = (*connectives[max(place - 1, 0) : place], *connectives[place + 1 : place + 2])
        others = [other for other in (*beside, *first) if other is not token]
        if kind in ("nand", "nor"):
            clashes = [other for other in beside if other[0] not in _ARROWS | _COMPARISONS]
        elif kind == "tight differs":
            clashes = [other for other in beside if other[0] == kind]
            clashes += [other for other in others if other[0] in _COMPARISONS | _SHIFTS | _ARROWS]
        elif kind in _COMPARISONS:
            rivals = _COMPARISONS | _SHIFTS | _ARROWS
            clashes = [other for other in others if other[0] in rivals or other[1].lower() in _LOOSER_THAN_COMPARISONS]
        elif kind in _SHIFTS:
            clashes = others
        else:
            clashes = [other for other in beside if is_carnaps and {kind, other[0]} == {"and", "or"}]
        if clashes:
            raise source.error(offset, f"tools differ on how '{text}' binds beside '{clashes[0][1]}': add brackets")
