"""What rules work on: formulas as plain terms, and as shared nodes."""
