"""The engines as both sides know them: their names, settings and abilities. Nothing here runs one."""
