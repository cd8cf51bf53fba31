"""Proofs: the checker, which alone must be trusted, and what writes them. Private; docs/proofs.md has the format."""
