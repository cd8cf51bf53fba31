"""Conventions by which what is read as one atom, or as a comment, is something else."""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Iterator

from ncdp.basics.errors import ParseError
from ncdp.formats.infix import infix_formula
from ncdp.formats.lexer import Token, tokenize
from ncdp.formats.misreading.conventions import Convention, tokens_of
from ncdp.formats.source import QUOTED, Source
from ncdp_translations.names import compose_text
from ncdp_translations.spelling import quote_name

_CONSTANTS = {
    **dict.fromkeys(("T", "tt", "top", "Top", "verum"), "true"),
    **dict.fromkeys(("F", "ff", "bot", "Bot", "bottom", "falsum"), "false"),
}
_OVERBARS = re.compile("[\u0304\u0305]")
_LETTER = re.compile(r"[A-Za-z]_?[0-9]*")
"""A name such as p, Q or x1."""
_PRODUCT = re.compile(rf"(?:{_LETTER.pattern}){{2,5}}'?")
_HIDDEN_OPERATOR = re.compile(r"(v|V|and|AND|xor|XOR|or|OR)")
_HIDDEN_NEGATION = re.compile(r"(?:not|NOT)(.+)")
_SIGN = re.compile(r"[~!¬&∧|∨→⇒⟶⟹↔⇔⟷⟺≡⊃⊕⊢⊨\\]|[-=]>")
_COMMENT = re.compile(rf"{QUOTED}|\w+['′’]*|(?P<comment>[%#].*)")
_DASHED_COMMENT = re.compile(r"(?<!\S)--[^\S\n].*")
_NAME_WITH_SIGN = re.compile(r"\b\w++[#%][\w#%]*")
_NO_CONSTANT = "is read as an atom: for a constant, write true or false"
_RUN_TOGETHER = "is one atom: put spaces and connectives between its parts"
_LONGEST_NAME = 40
_MAX_COMMENTS = 20
"""A text with more is a file whose author knows what a comment is."""


def conventions(source: Source, tokens: list[Token], atoms: Collection[str]) -> Iterator[Convention]:
    names = {name for name in atoms if len(name) <= _LONGEST_NAME}
    yield from _renamings(source, _NO_CONSTANT, _constants(names))
    products = _products(names)
    factors = {factor for name in products for factor in _LETTER.findall(name)}
    yield from _renamings(
        source, "is one atom: for a negation, write ~ in front", _find_negation_marks(names, names | factors)
    )
    yield from _renamings(source, _RUN_TOGETHER, products | _with_hidden_operators(names))
    if "_|_" in source.text:
        yield Convention("'_|_' is read as '_ or _': write false", with_falsum)
    yield from _quoted_formulas(source, tokens, atoms)
    if "#" in source.text or "%" in source.text:
        yield from _comments(source, tokens, atoms)
    if _DASHED_COMMENT.search(source.text):
        remark = "'--' is read as two negations, but in Lean and Haskell it starts a comment: write ~~, or % for that"
        yield from _other_text(_DASHED_COMMENT.sub("", source.text), remark, False)


def conventions_in_rules(source: Source, names: set[str]) -> Iterator[Convention]:
    """The conventions about names that apply in a rule.

    There `A'` is a name like any other, and only the whole rule shows what `F` means.
    """
    yield from _renamings(source, _NO_CONSTANT, _constants(names - {"T", "F"}))
    yield from _renamings(source, _RUN_TOGETHER, _products(names) | _with_hidden_operators(names))


def _renamings(source: Source, remark: str, meanings: dict[str, str]) -> Iterator[Convention]:
    """The convention that names stand for these `meanings`. A name in quotes is meant as a name."""

    def respell(tokens: list[Token]) -> list[Token]:
        new: list[Token] = []
        for token in tokens:
            kind, text, offset = token
            is_suspect = kind == "atom" and text in meanings and source.text[offset : offset + 1] not in "\"'“‘"
            new += tokens_of(meanings[text]) if is_suspect else [token]
        return new

    if meanings:
        yield Convention(f"'{min(meanings)}' {remark}, or quote it if it is a name", respell)


def _constants(names: set[str]) -> dict[str, str]:
    found = {name: _CONSTANTS[name] for name in names & _CONSTANTS.keys()}
    return found | ({"t": "true", "f": "false"} if names >= {"t", "f"} and not names & {"s", "u", "e", "g"} else {})


def _find_negation_marks(names: set[str], plain_names: set[str]) -> dict[str, str]:
    """The meanings of the names that have a prime or an overbar, and that also occur without."""
    found = {}
    for name in names:
        if name.endswith("'") or not name.isascii():
            unprimed = name.rstrip("'")
            plain, bars = _OVERBARS.subn("", unicodedata.normalize("NFD", unprimed))
            negations = len(name) - len(unprimed) + min(bars, 1)
            if negations and compose_text(plain) in plain_names:
                found[name] = "~" * negations + quote_name(compose_text(plain))
    return found


def _with_hidden_operators(names: set[str]) -> dict[str, str]:
    return {name: meaning for name in names if (meaning := _with_operators(name, names))}


def _with_operators(name: str, names: set[str]) -> str | None:
    """The formula that a name such as `PvQ` or `notp` may be meant as."""
    if (negated := _HIDDEN_NEGATION.fullmatch(name)) and negated[1] in names:
        return f"~{quote_name(negated[1])}"
    pieces = _HIDDEN_OPERATOR.split(name)
    operands = pieces[::2]
    if len(operands) < 2 or not all(part in names or _LETTER.fullmatch(part) for part in operands):
        return None
    is_plain = set(pieces[1::2]) == {"v"} and all(part.isupper() or part in "pqrs" for part in operands)
    if not is_plain and names.isdisjoint(operands):
        return None
    pieces[::2] = map(quote_name, operands)
    return " ".join(pieces)


def _products(names: set[str]) -> dict[str, str]:
    """The meanings of names such as `AB` and `x1x2` as products.

    The other atoms must bear that out, by a factor or by the same factors.
    """
    unprimed = {name.rstrip("'") for name in names}
    candidates = {name: _LETTER.findall(name) for name in names if _PRODUCT.fullmatch(name)}
    factor_sets = Counter(frozenset(factors) for factors in candidates.values())
    found = {}
    for name, factors in candidates.items():
        own = frozenset(factors)
        has_relative = factor_sets[own] > 1 or any(own - {factor} in factor_sets for factor in own)
        may_be_a_word = len(factors) > 2 and name.isalpha() and not name.isupper()
        is_likely = own <= unprimed if may_be_a_word else has_relative or not own.isdisjoint(unprimed)
        if is_likely and len(own) == len(factors):
            last = ("~" if name.endswith("'") else "") + quote_name(factors[-1])
            found[name] = " & ".join([*map(quote_name, factors[:-1]), last])
    return found


def with_falsum(tokens: list[Token]) -> list[Token]:
    new: list[Token] = []
    for token in tokens:
        new.append(token)
        if [text for _, text, _ in new[-3:]] == ["_", "|", "_"]:
            new[-3:] = [("false", "_|_", new[-3][2])]
    return new


def _quoted_formulas(source: Source, tokens: list[Token], atoms: Collection[str]) -> Iterator[Convention]:
    """The convention that a quoted name is a formula.

    Words such as "and" count only if that name is the whole input.
    """
    meanings = {}
    for name in atoms:
        if not name.isidentifier() and (len(tokens) == 2 or _SIGN.search(name)):
            try:
                if infix_formula(Source(name, "")).args:
                    meanings[name] = tokens_of(f"({name}\n)")
            except ParseError:
                continue

    def respell(tokens: list[Token]) -> list[Token]:
        return [new for old in tokens for new in (meanings.get(old[1], [old]) if old[0] == "atom" else [old])]

    if meanings:
        yield Convention("What stands in quotes is one atom: for a formula, remove the quotes", respell)


def _comments(source: Source, tokens: list[Token], atoms: Collection[str]) -> Iterator[Convention]:
    """The other meanings of a comment sign.

    It may be part of a name, as in `C#`; a connective, as in `p # q`; or limboole's quantifier.
    """
    text = source.text
    comments = [match for match in _COMMENT.finditer(text) if match["comment"]]
    for comment in comments if len(comments) <= _MAX_COMMENTS else ():
        start, end = comment.span()
        sign, rest = comment[0][0], comment[0][1:]
        before = text[text.rfind("\n", 0, start) + 1 : start]
        opening = f"'{sign}' starts a comment, so the rest of line {source.line_of(start)} is ignored"
        if re.search(r"\w$", before[-1:]):
            remedy = f'{opening}: put a name that holds it in quotes, as in "C{sign}"'
            line = _NAME_WITH_SIGN.sub(lambda word: quote_name(word[0]), before + comment[0])
            yield from _other_text(text[: start - len(before)] + line + text[end:], remedy, bool(_SIGN.search(rest)))
        elif sign == "#" and rest[:1].isalpha() and re.split(r"\W", rest)[0] in atoms and not before.strip():
            yield Convention(f"{opening}. In limboole it is a quantifier, which is not read", _unreadable)
        elif (
            sign == "#" and before.strip() and all(w in atoms or _LETTER.fullmatch(w) for w in re.findall(r"\w+", rest))
        ):
            yield from _other_text(f"{text[:start]} xor {text[start + 1 :]}", f"{opening}: for xor, write xor", False)


def _other_text(text: str, remark: str, even_if_unreadable: bool) -> Iterator[Convention]:
    other = Source(text, "")
    try:
        infix_formula(other)
    except ParseError:
        if even_if_unreadable:
            yield Convention(remark, _unreadable)
    else:
        yield Convention(remark, lambda tokens: tokenize(other))


def _unreadable(tokens: list[Token]) -> list[Token]:
    """Stand in for a convention whose reading is not known, so that it may change any answer."""
    return tokens[-1:]
