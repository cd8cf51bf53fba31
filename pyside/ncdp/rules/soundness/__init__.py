"""Is a rule sound? It is tried on samples."""
