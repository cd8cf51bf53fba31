"""Kinds of calculus that the rule language cannot express. A file of one is refused by that name."""

import re

from ncdp.formats.source import Source
from ncdp.rules.language.statements import Statement, without_comments

_TURNSTILE = r"(?:\|-|⊢|\\vdash|⇒|\\Rightarrow)"
_BAR = r"(?:\|(?!-)|∣|\\mid\b)"
_CONTEXT = r"(?:[ΓΔΣΠΘΛ]|(?:Gamma|Delta|Sigma|Pi)\b)"
_KINDS = {
    "hypersequent calculi": (
        r"hyper-?sequents?",
        rf"{_BAR}\s*\\?{_CONTEXT}|{_TURNSTILE}[^;~]*{_BAR}[^;~]*{_TURNSTILE}",
    ),
    "deep inference and nested sequents": (
        r"deep([- ]inference)?|nested([- ]sequents?)?|calculus of structures",
        r"[A-ZΓΔ]\s?\\?\{[^}]",
    ),
    "refutation calculi": (
        r"refutations?|rejections?|anti-?sequents?",
        r"-\||⊣|⊬|⇏|\|/-|\\(?:dashv|nvdash|not\\vdash)",
    ),
}
"""For each kind, how a heading names it, and a sign of it in a rule."""


def _refuse(source: Source, offset: int, kind: str) -> None:
    raise source.error(offset, f"{kind} are not supported: a calculus has plain sequents, a tableau, or rewrite rules")


def refuse_heading(source: Source) -> None:
    for kind, (name, _) in _KINDS.items():
        if heading := re.match(rf"\s*({name})(?:[^\S\n]+[\w./-]+)*[^\S\n]*$", without_comments(source), re.I | re.M):
            _refuse(source, heading.start(1), kind)


def refuse_rule(source: Source, statement: Statement) -> None:
    """Refuse a rule that could not be read, if it looks like one of these kinds."""
    for kind, (_, sign) in _KINDS.items():
        for span in filter(None, (statement.above, statement.text)):
            if found := re.compile(sign).search(without_comments(source), *span):
                _refuse(source, found.start(), kind)
