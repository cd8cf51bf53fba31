"""Experiments with rules. Each runs in a worker, because a rule may loop."""
