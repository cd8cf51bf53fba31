"""Infix as other tools and books write it.

It is tried only on text that the plain reader refuses, or under a `--notation`, so it changes the reading of nothing
else. It ends in the same tokens, which the same parser and the same warnings then take.
"""

from ncdp.formats.infix_tokens import Token
from ncdp.formats.pasted import algebra, lexer, operators, statements
from ncdp.formats.source import Source


def pasted_tokens(source: Source) -> tuple[list[Token], bool]:
    """Also says whether binders were dropped."""
    source, assistant = statements.without_proof(source)
    tokens = algebra.tokens_of(source) if source.syntax.notation == "algebra" else lexer.tokens_of(source)
    body = statements.without_binders(source, tokens)
    if body is not tokens:
        assistant = assistant or "Lean"
    return operators.resolved(source, statements.as_sequent(source, body), assistant), body is not tokens
