"""Asking an engine, and checking what it says. Private."""
