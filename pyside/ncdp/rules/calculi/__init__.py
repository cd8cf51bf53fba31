"""Calculi that users write: sequents, tableaux and rewriting. docs/calculi.md describes the language."""
