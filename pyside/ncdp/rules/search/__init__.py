"""Running goals on plain terms, in any direction."""
