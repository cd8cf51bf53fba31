"""What can be asked of a formula, besides a verdict. Private."""
