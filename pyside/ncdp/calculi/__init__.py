"""Calculi that users write: reading them, their metatheory, the generated prover, and derivations."""
