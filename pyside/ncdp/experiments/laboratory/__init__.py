"""Experiments with rules. Each runs in a worker, since a rule may loop. Private."""
