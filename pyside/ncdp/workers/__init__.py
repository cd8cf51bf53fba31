"""Processes that run functions under limits of time and memory. Nothing here knows an engine."""
