"""Running a prover that is written in Prolog, and watching its calls."""
