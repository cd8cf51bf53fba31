"""What can be proved about a calculus from its rules: soundness, termination, completeness and confluence."""
