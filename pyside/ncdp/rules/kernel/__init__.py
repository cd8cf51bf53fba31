"""What rules are made of: nodes, primitive goals, their compiler, and sets of rules."""
