"""The clause forms, and triplets."""
