"""Is a rule sound? It is tried on samples, and its steps in a run are audited."""
