"""Reading a rule set: the bundled ones, and users' files of patterns or of Python."""
