"""The prover that is generated from a calculus."""
