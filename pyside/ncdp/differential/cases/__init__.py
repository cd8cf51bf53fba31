"""The cases of a campaign. A stored one resumes by index, so a change to the cases needs a new `GENERATION`."""

from typing import Final

GENERATION: Final = 2
"""Generation 1 has the profile "small" alone, and rewrites given clauses as any other formula."""
