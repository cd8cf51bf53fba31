"""The engines `external:PROGRAM`."""
