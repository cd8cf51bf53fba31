"""What a caller and a prover agree on: the options of a run, a task, and its answer."""
