"""The cases of a campaign. A stored one resumes by index, so a change to the cases needs a new `GENERATION`."""

from typing import Final

GENERATION: Final = 4
"""Generation 1 has the profile "small" alone, and rewrites given clauses as any other formula.

Before generation 3, counters got formulas alone, and fewer failures were told apart.
Before generation 4, the limit on sizes left small cases alone, and `connectives` gave only random trees.
"""
