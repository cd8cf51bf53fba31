"""The parser for one rule, whether it is a calculus's or a pattern for TR-VLD."""

import re
from collections.abc import Callable, Collection
from dataclasses import replace
from typing import NamedTuple

from ncdp.formats.lexer import Token, depths
from ncdp.formats.source import Source, describe
from ncdp.rules.language.readings import parse_pattern, require_clear_constants
from ncdp.rules.language.rule import Absence, Rule, Sequent, Substitution, is_letter, names_in
from ncdp.rules.language.statements import ARROW, Span, Statement, without_comments
from ncdp.rules.language.tokens import (
    CONTEXT,
    Tokens,
    spell_contexts_in_greek,
    split_at_commas,
    split_tokens,
    tokenize_part,
)
from ncdp_translations.formula import Formula, atom, conjunction
from ncdp_translations.language import apply_set_sign, nest_in_pairs

NO_HEADING = (
    "a calculus begins with its kind and its logic, such as 'sequents S4', 'tableau K3' or 'rewriting classical'"
)
_RESTS = ("S", "S_T")
_NEW = re.compile(r"\b(?:is|are)\s+(?:new|fresh)\s*\.?\s*$")
_WHERE = re.compile(r"\bwhere\b")
_SEQUENT_ARROWS = ("=>", "==>", "⇒", "⟹", "⟶", r"\Rightarrow", r"\Longrightarrow", r"\longrightarrow")


class RuleReader:
    """The reader of one rule's parts.

    It collects the rule's `contexts` and `substitutions`, and the `offsets` at which its names first stand.
    For each part of a tableau's rule, `kept` has the name for the rest of the branch, if it has one.
    """

    def __init__(
        self, source: Source, declared_contexts: Collection[str] = (), notation: "Notation | None" = None
    ) -> None:
        self._source, self._declared = source, declared_contexts
        self._is_input, self._signs = (notation.is_input, notation.set_signs) if notation else (False, None)
        self.kept: list[Token | None] = []
        self.contexts: set[Formula] = set()
        self.substitutions: dict[Formula, Substitution] = {}
        self.offsets: dict[Formula, int] = {}

    def branches(self, tokens: Tokens) -> list[Tokens]:
        return [tokens] if self._is_input else split_tokens(tokens, lambda token: token[1] == ";")

    def sequent(self, tokens: Tokens) -> Sequent:
        """Read a sequent. Where there is no turnstile, Gentzen's arrow is one."""
        sides = split_tokens(tokens, lambda token: token[0] == "turnstile")
        sides = split_tokens(tokens, lambda token: token[1] in _SEQUENT_ARROWS) if len(sides) == 1 else sides
        if len(sides) == 1:
            if depths(tokens)[-1] > 0:
                _, bracket, offset = tokens[max(at for at, depth in enumerate([0, *depths(tokens)]) if not depth)]
                raise self._source.error(offset, f"this {describe(bracket)} is never closed")
            raise self._source.error(tokens[0][2], "expected a sequent, such as 'Γ, A |- B'")
        if len(sides) > 2:
            raise self._source.error(sides[1][-1][2], "a sequent has one turnstile: put ';' between two premises")
        return Sequent(*(tuple(map(self._item, split_at_commas(side))) for side in sides))

    def signed(self, tokens: Tokens) -> Sequent:
        """Read a list of signed formulas, such as `T A, F B`. One with a set as its sign stands on the left."""
        left, right = list[Formula](), list[Formula]()
        for (kind, sign, offset), *rest in self._list_branch(tokens):
            if kind != "set" and sign not in ("T", "F"):
                raise self._source.error(offset, f"expected the sign T or F before a formula, found {describe(sign)}")
            formula = self.formula(rest[rest[0][0] == "colon" :])
            if self._signs:
                left.append(apply_set_sign(self._read_set(sign, offset, self._signs), formula))
            else:
                (left if sign == "T" else right).append(formula)
        return Sequent(tuple(left), tuple(right))

    def unsigned(self, tokens: Tokens) -> Sequent:
        """Read a list of formulas on a branch."""
        return Sequent(tuple(map(self.formula, split_at_commas(tokens))), ())

    def _list_branch(self, tokens: Tokens) -> list[Tokens]:
        """The items of a branch, without Fitting's `S` or `S_T` for the rest of it."""
        items = split_at_commas(tokens)
        rests = [item for item in items if len(item) == 2 and item[0][1] in _RESTS]
        self.kept.append(rests[0][0] if rests else None)
        return [item for item in items if item not in rests[:1]]

    def _read_set(self, sign: str, offset: int, signs: "SetSigns") -> list[str]:
        if sign in ("T", "F"):
            return [value for value in signs.values if (value in signs.designated) == (sign == "T")]
        listed = re.findall(r"[^\s,{}\\]+", sign)
        for word in (word for word in listed if word not in signs.values):
            raise self._source.error(offset, f"{describe(word)} is no value; the values are {' '.join(signs.values)}")
        return [value for value in signs.values if value in listed]

    def alone(self, tokens: Tokens) -> Sequent:
        """Read one side of a rewrite rule."""
        return Sequent((), (self.formula(tokens),))

    def conditions(self, span: Span) -> tuple[list[Absence], list[Formula]]:
        """Read side conditions such as `p not in Γ, Δ` and `q is new`, which `and` or `;` separates."""
        text, (start, end) = without_comments(self._source), span
        found, fresh = list[Absence](), list[Formula]()
        for clause in re.compile(r"(?:(?!\band\b)[^;])+").finditer(text, start, end):
            new = _NEW.search(text, *clause.span())
            middle = new or re.compile(r"\bnot\s+in\b|∉|\\notin\b|\\not\\in\b").search(text, *clause.span())
            if not middle:
                raise self._source.error(
                    clause.start(), "a side condition has the form 'where p not in Γ, A' or 'where p is new'"
                )
            spans = (clause.start(), middle.start()), (middle.end(), clause.end())
            letters, places = (
                split_tokens(tokenize_part(self._source, span), lambda token: token[0] == "comma") for span in spans
            )
            for tokens in letters:
                if not is_letter(letter := self._item(tokens)):
                    what = "only an atom can be new" if new else "'not in' says that an atom does not occur"
                    raise self._source.error(tokens[0][2], f"{what}: write a small letter")
                fresh += [letter] if new else []
                found += [] if new else [Absence(letter, self._item(place)) for place in places]
        return found, fresh

    def formula(self, tokens: Tokens) -> Formula:
        return self._item(tokens, may_be_context=False)

    def _item(self, tokens: Tokens, may_be_context: bool = True) -> Formula:
        tokens = tokens if self._is_input else spell_contexts_in_greek(tokens)
        for kind, name, offset in tokens:
            if kind == "atom":
                self.offsets.setdefault(atom(name), offset)
                if not self._is_input and (name in self._declared or CONTEXT.fullmatch(name)):
                    self.contexts.add(atom(name))
        tokens = self._name_substitutions(tokens)
        if self._is_input:
            return parse_pattern(self._source, tokens, is_whole_input=True)
        is_marked = all(kind in ("not", "own prefix") for kind, _, _ in tokens[:-2])
        for kind, text, offset in tokens:
            if kind == "atom" and atom(text) in self.contexts and not (is_marked and may_be_context):
                cause = "is a context, so it must stand alone on a side of a sequent, perhaps after a sign such as []"
                raise self._source.error(offset, f"{text} {cause}")
            if kind in ("turnstile", "define", "stop"):
                raise self._source.error(offset, f"{describe(text)} cannot stand inside a formula")
        pattern = nest_in_pairs(parse_pattern(self._source, tokens))
        self.contexts.update([pattern] if self.contexts.intersection(names_in([pattern])) else [])
        return pattern

    def _name_substitutions(self, tokens: Tokens) -> Tokens:
        """The tokens, in which each `B[A := true]` has become one name.

        The brackets bind more tightly than any connective.
        """
        made: Tokens = []
        opened: list[int] = []
        operand = 0  # where the last operand begins
        starts: dict[int, int] = {}
        for token in tokens:
            made.append(token)
            if token[0] == "open":
                opened.append(len(made) - 1)
                starts[opened[-1]] = operand
            elif token[0] != "close" or not opened:
                operand = len(made) - 1
            elif (inside := split_tokens([*made[(at := opened.pop()) + 1 : -1], token], _is_assignment))[1:]:
                operand = starts[at]
                if made[at][1] != "[" or not at or made[at - 1][0] not in ("atom", "close") or len(inside) > 2:
                    raise self._source.error(made[at][2], "a substitution has the form 'B[A := true]'")
                base = self._item([*made[operand:at], ("end", *made[at][1:])])
                made[operand:] = [self._name_substitution(made[operand][2], base, *map(self.formula, inside))]
            else:
                operand = at
        return made

    def _name_substitution(self, offset: int, base: Formula, old: Formula, new: Formula) -> Token:
        """The token that stands for one substitution.

        Its name begins with a capital, since it stands for any formula.
        """
        name = atom(f"S[{len(self.substitutions) + 1}]")
        name = next((known for known, each in self.substitutions.items() if each == (base, old, new)), name)
        self.substitutions[name] = Substitution(base, old, new)
        self.offsets.setdefault(name, offset)
        self.contexts.update([name] if base in self.contexts else [])
        return "atom", name.name, offset

    def require_known_names(self, conclusion: Sequent, known: Collection[Formula]) -> None:
        """Refuse names that the rule cannot bind. `known` are all its names but those of its side conditions."""
        own = names_in(conclusion.items)
        for name, offset in self.offsets.items():
            if name in self.substitutions and name in own:
                raise self._source.error(offset, "a substitution cannot be matched, so it belongs in a premise")
            if name in self.contexts and name not in own and name not in self.substitutions:
                raise self._source.error(offset, f"the context {name.name} does not occur in the conclusion")
            if name in self.contexts and sum(name in names_in([item]) for item in conclusion.items) > 1:
                raise self._source.error(offset, f"the context {name.name} occurs twice in the conclusion")
            if name not in known and name not in self.substitutions:
                raise self._source.error(offset, f"{name.name} occurs only in the side condition")


def _is_assignment(token: Token) -> bool:
    return token[0] == "define"


class SetSigns(NamedTuple):
    """What the signs of a many-valued tableau are made of."""

    values: tuple[str, ...]
    designated: tuple[str, ...]


class Notation(NamedTuple):
    """One way to write the parts of a rule: what it matches, and each thing that this reduces to."""

    read_part: Callable[[RuleReader, Tokens], Sequent]
    example: str
    has_branches: bool = True
    is_read_upwards: bool = False
    """Whether the premises stand above a line, as books print sequents. Such a rule without premises needs no arrow."""
    adds_to_conclusion: bool = False
    """Whether a premise lists only what it adds, as in a tableau."""
    is_input: bool = False
    """Whether a part may be anything that `prove` takes. Then `;` means "or", and no name is a context."""
    set_signs: SetSigns | None = None


SEQUENTS = Notation(RuleReader.sequent, "Γ, A & B |- C ~> Γ, A, B |- C", is_read_upwards=True)
SIGNED_FORMULAS = Notation(RuleReader.signed, "T A, F A ~> closed", adds_to_conclusion=True)
UNSIGNED_FORMULAS = Notation(RuleReader.unsigned, "A, ~A ~> closed", adds_to_conclusion=True)
REWRITES = Notation(RuleReader.alone, "~~A ~> A", has_branches=False)
PATTERNS = REWRITES._replace(example="A & (A | B) ~> A", is_input=True)


def parse_rule(source: Source, statement: Statement, notation: Notation, contexts: Collection[str] = ()) -> Rule:
    """The rule that a statement spells. One without a name is named by its text. `contexts` are the declared ones."""
    reader, text = RuleReader(source, contexts, notation), without_comments(source)
    start, end = statement.text
    where = _WHERE.search(text, start, end)
    matched, reduced = _find_parts(source, statement, (start, where.start() if where else end), notation)
    has_sets = notation.set_signs is not None
    first, *others = reader.branches(tokenize_part(source, matched, has_sets))
    if others:
        raise source.error(first[-1][2], "';' separates branches, and what a rule matches has none")
    conclusion = notation.read_part(reader, first)
    premises = _read_premises(source, reader, tokenize_part(source, reduced, has_sets), notation) if reduced else ()
    name = statement.name or " ".join(text[statement.start : end].split())
    rule = Rule(name, conclusion, premises, substitutions=dict(reader.substitutions))
    absences, fresh = reader.conditions((where.end(), end)) if where else ([], [])
    for letter in (letter for letter in fresh if letter in names_in(conclusion.items)):
        raise source.error(reader.offsets[letter], f"{letter.name} is to be new, so the rule cannot match it")
    reader.require_known_names(conclusion, rule.names)
    said = conclusion.formula()
    reduced_to = (each.formula() | said if notation.adds_to_conclusion else each.formula() for each in premises)
    require_clear_constants(source, statement.start, said, conjunction(reduced_to))
    return replace(
        rule,
        contexts=frozenset(reader.contexts),
        substitutions=reader.substitutions,
        absences=tuple(absences),
        fresh=tuple(fresh),
        jumps=_find_jumps(source, reader.kept, statement, has_sets),
        place=f"{source.name}:{source.line_of(statement.start)}",
        remark=statement.remark,
    )


def _find_jumps(source: Source, kept: list[Token | None], statement: Statement, has_sets: bool) -> frozenset[int]:
    """The numbers of the premises with `S_T`. `kept` says what each part calls the rest of the branch."""
    for number, (_, name, offset) in ((number, token) for number, token in enumerate(kept) if token):
        if name == "S_T" and (has_sets or not number):
            raise source.error(offset, "S_T is what a branch keeps after a rule, in a tableau with the signs T and F")
    if kept and kept[0] and None in kept:
        raise source.error(statement.start, "the rule matches S, so each branch must say whether it keeps S or S_T")
    return frozenset(number for number, token in enumerate(kept[1:]) if token and token[1] == "S_T")


def _find_parts(source: Source, statement: Statement, span: Span, notation: Notation) -> tuple[Span, Span | None]:
    """The place of what a rule matches, and the place of what that reduces to. An axiom has no second one."""
    text, above = without_comments(source), statement.above
    arrows = list(ARROW.finditer(text, above[0] if above else span[0], span[1]))
    if len(arrows) > (0 if above else 1):
        raise source.error(arrows[-1].start(), "a rule has one '~>', or else a line")
    if above and not text[slice(*span)].strip():
        raise source.error(span[0], "something must stand below the line")
    if above and notation.is_read_upwards:
        return span, above if text[slice(*above)].strip() else None
    if above:
        return above, span
    if arrows:
        return (span[0], arrows[0].start()), (arrows[0].end(), span[1])
    if not notation.is_read_upwards:
        raise source.error(statement.start, f"a rule has one '~>', as in '{notation.example}'")
    return span, None


def _read_premises(source: Source, reader: RuleReader, tokens: Tokens, notation: Notation) -> tuple[Sequent, ...]:
    branches = reader.branches(tokens)
    if not notation.has_branches:
        if len(branches) > 1:
            raise source.error(branches[0][-1][2], "';' separates branches, and a rewrite rule has none")
    elif [text for _, text, _ in tokens[:-1]] == ["closed"]:
        return ()
    elif empty := [branch for branch in branches if len(branch) == 1]:
        raise source.error(empty[0][0][2], "a branch is missing here; if there is none, write 'closed'")
    return tuple(notation.read_part(reader, branch) for branch in branches)
