"""TR-VLD's rules as miniKanren relations. Private, except for the vocabulary in `ncdp.rules.goals`."""

BUNDLED = {"trvld": "trvld.py", "printed": "printed.py", "lecture": "lecture.rules"}
"""The bundled rule sets, and their files in the folder `sets`."""
