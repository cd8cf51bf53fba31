"""Infix as other tools and books write it.

It is tried only on text that the plain reader refuses, or under a `--notation`, so it changes the reading of nothing
else. It ends in the same tokens, which the same parser then takes.
"""

from ncdp.formats.lexer import Token, tokenize
from ncdp.formats.pasted import algebra, operators, statements
from ncdp.formats.pasted.statements import statement_of
from ncdp.formats.source import Source


def pasted_tokens(source: Source) -> tuple[Source, list[Token], frozenset[str] | None]:
    """The text that counts, and its tokens. For a statement of Lean or Coq, also the names that it binds."""
    source, assistant, declared = statement_of(source)
    tokens = algebra.tokens_of(source) if source.syntax.notation == "algebra" else tokenize(source, is_pasted=True)
    body, bound = statements.without_binders(source, tokens, declared)
    assistant = assistant or ("Lean" if bound else None)
    tokens = operators.resolve_operators(source, statements.as_sequent(source, body), assistant)
    return source, tokens, bound if assistant else None
