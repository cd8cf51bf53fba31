"""Studies: experiments and their reports, the papers' tables and claims, and the laboratory for rules."""
