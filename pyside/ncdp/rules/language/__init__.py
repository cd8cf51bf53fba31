"""The one rule language: what a rule is, how it is read, and its Horn clause."""
