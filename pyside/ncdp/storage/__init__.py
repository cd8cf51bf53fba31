"""Files: written whole, validated when read, and never left behind."""
