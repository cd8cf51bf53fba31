"""The one bridge to SWI-Prolog."""
