"""Kripke models, possible worlds, and their translation into classical logic."""
