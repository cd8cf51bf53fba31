"""Calling a user's Python function, as an engine or as a target."""
