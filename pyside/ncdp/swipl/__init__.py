"""The bridge to SWI-Prolog, which the engines and the calculi share."""
