"""For unknown inputs: the scheduler."""
