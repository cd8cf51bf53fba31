"""The goals that `ncdp.rules.goals` exports, each with its structural definition and its fast expression."""
