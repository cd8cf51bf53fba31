"""Text, LaTeX, pictures and pages that several kinds of result share. A result's own text lives beside it."""
