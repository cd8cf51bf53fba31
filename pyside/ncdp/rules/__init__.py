"""TR-VLD's rules as miniKanren relations. Private, except for the vocabulary in `ncdp.rules.goals`."""

BUNDLED = {
    "trvld": "trvld.py",
    "printed": "printed.py",
    "lecture": "lecture.rules",
    "least-footprint": "least_footprint.py",
    "least-width": "least_width.py",
}
"""The bundled rule sets, and their files in the folder `sets`."""
