"""Provers in their own terms. Arguments: `lines` for the speed of `--by-line`, and `hang` for that of nltk 3.10.4."""

import os
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median

from measuring import report
from other_software import TARGETS, installed

import ncdp

STRANGERS = Path(__file__).parent.parent / "testing" / "strangers"
SEEDS, CASES = (21, 22, 23), 3000
ANSWER_LINES = """
lines :- read_line_to_string(user_input, Line), Line \\== end_of_file, !,
    term_string(Question, Line), ( classical(Question) -> writeln(yes) ; writeln(no) ), lines.
lines.
"""
ANSWER_TEXT = """
import ncdp
prove = ncdp.target("valid")(lambda text: decide("classical", *ast.literal_eval(text)))
"""


def rate(subject, syntax, count=CASES):
    """The cases a second, on one core."""
    campaigns = [ncdp.fuzz(**subject, syntax=STRANGERS / syntax, seed=seed, count=count, jobs=1) for seed in SEEDS]
    assert not any(campaign.findings or campaign.unanswered for campaign in campaigns)
    return median(campaign.cases / campaign.seconds for campaign in campaigns)


def lines(folder):
    (listing := folder / "mine.pl").write_text((STRANGERS / "provers.pl").read_text() + ANSWER_LINES)
    (script := folder / "mine.py").write_text((STRANGERS / "provers.py").read_text() + ANSWER_TEXT)
    python = shlex.join([sys.executable, str(STRANGERS / "provers.py"), "classical"])
    swipl = shlex.join(["swipl", "-q", "-g", "lines", "-t", "halt", str(listing)])
    rows = []
    for name, inside, command in (
        ("python", {"target": f"{script}::prove"}, python),
        ("prolog", {"listing": listing, "entry": "classical"}, swipl),
    ):
        syntax, each = f"{name}.syntax", shlex.join(["sh", "-c", f'echo "$1" | {command}', "sh", "{formula}"])
        own, by_line = rate(inside, syntax), rate({"external": command, "by_line": True}, syntax)
        anew = rate({"external": each}, syntax, CASES // 30)
        rows.append((name, f"{own:.0f}", f"{by_line:.0f}", f"{by_line / own:.2f}", f"{anew:.0f}"))
    report(("cases a second", "function or listing", "--by-line", "ratio (target 0.5)", "{formula}"), rows)


def hang(folder):
    os.environ["LIBRARY"], rows = str(installed("nltk==3.10.4")), []
    subject = {"target": f"{TARGETS / 'libraries.py'}::nltk_resolution", "syntax": TARGETS / "nltk.syntax"}
    for seed in SEEDS:
        (finding,) = ncdp.fuzz(**subject, seed=seed, first=True, out=folder / str(seed)).findings
        script = [sys.executable, "-S", folder / str(seed) / "finding_1.py"]  # so that ncdp cannot be imported
        shows = "Timeout" in subprocess.run(script, capture_output=True, text=True).stderr
        rows.append((seed, finding.kind, finding.case, shows, *finding.given))
    report(("seed", "finding", "case", "its script shows it", "formula"), rows)


if __name__ == "__main__":
    for part in sys.argv[1:] or ("lines", "hang"):
        with tempfile.TemporaryDirectory() as temporary:
            {"lines": lines, "hang": hang}[part](Path(temporary))
