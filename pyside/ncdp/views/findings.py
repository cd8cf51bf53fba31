"""Findings and campaigns as plain text, and as JUnit XML for CI services."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from ncdp.differential.campaigns import Campaign, entries_of, is_of_target, reason_for_silence
from ncdp.differential.findings import Entry, Finding, engines_of, problem_of
from ncdp.formats.prover_files import is_cnf
from ncdp.views.text import assignment, blame_lines, divergence_lines, kripke_lines, label, statistics
from ncdp_translations.names import harmless
from ncdp_translations.notation import with_sharing

_SHOWN_LINES = 12
_SHOWN_VALUES = 400


def finding_lines(finding: Finding) -> Iterator[str]:
    yield f"{finding.engine}: {finding.kind.replace('_', ' ')}: {finding.detail}"
    if finding.calls is not None:
        yield from _excerpt("calls", [f"{name}({list(each)})" for name, each in finding.calls], slice(_SHOWN_LINES))
    elif (
        problem_of(finding).format == "dimacs"
        and is_cnf(problem_of(finding))
        and all(map(str.isdigit, finding.formula.atoms))
    ):
        yield from _excerpt("clauses", finding.text.splitlines(), slice(_SHOWN_LINES))
    else:
        yield f"  formula: {with_sharing(finding.formula)}"
        yield from [f"  over: {', '.join(finding.over)}"] if finding.over else []
    yield from [f"  choices: {', '.join(map(repr, finding.choices))}"] if finding.choices else []
    yield from [f"  seed: {finding.seed}"] if finding.seed else []
    if finding.sometimes:
        yield "  it fails only sometimes: in {} of {} further runs".format(*finding.sometimes)
    if finding.evidence is not None:
        noun = "countermodel" if finding.question == "valid" else "model"
        noun = "assignment" if finding.kind == "wrong_result" else noun
        yield f"  {noun}: {label(assignment(finding.evidence), _SHOWN_VALUES)}"
    if finding.divergence:
        yield from divergence_lines(finding.divergence, engines_of(finding))
    if finding.kripke:
        yield from (f"  {line}" for line in kripke_lines(finding.kripke))
    yield from (f"  {line}" for line in blame_lines(finding.blame))
    if finding.output:
        yield from _excerpt("output", finding.output.splitlines(), slice(-_SHOWN_LINES, None))


def _excerpt(name: str, lines: list[str], part: slice) -> Iterator[str]:
    yield f"  {name}:" if len(lines) <= _SHOWN_LINES else f"  {name}, {_SHOWN_LINES} of {len(lines):,} lines:"
    yield from (f"    {line[:_SHOWN_VALUES]}" for line in lines[part])


def entry_lines(entry: Entry) -> Iterator[str]:
    yield from finding_lines(entry.finding)
    yield f"  finding {entry.number}, first seen in case {entry.case} ({entry.generator})"
    yield f"  replay: {entry.replay}"


def silence(campaign: Campaign, engine: str) -> str:
    reason = reason_for_silence(campaign, engine)
    return f"{engine} decided no case, so it was not tested." + (f" On the last, {reason}" if reason else "")


def progress(campaign: Campaign) -> str:
    rate, share = campaign.cases / max(campaign.seconds, 1e-3), campaign.valid / max(campaign.cases, 1)
    rules = f"; fired: {' '.join(campaign.fired)}" if campaign.fired else ""
    return f"{rate:.0f}/s, {share:.0%} valid, {len(entries_of(campaign))} found{rules}"


def campaign_lines(campaign: Campaign) -> Iterator[str]:
    for entry in entries_of(campaign):
        yield from entry_lines(entry)
    yield from summary_lines(campaign)


def summary_lines(campaign: Campaign) -> Iterator[str]:
    for entry in entries_of(campaign):
        yield f"Finding {entry.number} was seen in {entry.occurrences:,} of the cases."
    for number in campaign.mended:
        yield f"Finding {number} no longer fails."
    if campaign.old_cases:
        yield f"The first {campaign.old_cases:,} cases are from an earlier run, and were not run again."
    if campaign.fired:
        yield f"Rules fired: {statistics(campaign.fired)}."
    if campaign.never_fired:
        yield f"Rules that never fired: {', '.join(campaign.never_fired)}."
    if campaign.sizes:
        sizes = ",".join(f"{first}:{most}" for first, most in campaign.sizes)
        yield f"The cases were sized to the subject's speed; --sizes {sizes} repeats them."
    blamed = {entry.finding.engine for entry in entries_of(campaign)}
    yield from (silence(campaign, engine) for engine in campaign.silent if engine not in blamed)
    found = len(entries_of(campaign))
    share = "" if is_of_target(campaign) else f", {campaign.valid / max(campaign.cases, 1):.0%} valid"
    counts = {"skipped": campaign.skipped, "answer{} undecided": campaign.undecided, "proof{} checked": campaign.proofs}
    counted = "".join(f", {count:,} {words.format('s' * (count > 1))}" for words, count in counts.items() if count)
    yield (
        f"{campaign.cases:,} cases of seed {campaign.seed} in {campaign.seconds:.1f} s{share}{counted}: "
        f"{found or 'no'} {'findings' if found > 1 else 'finding'}."
    )


def junit_xml(campaign: Campaign) -> str:
    """A test for each finding, and one for each engine that has none."""
    suite = Element("testsuite", name="ncdp fuzz", time=f"{campaign.seconds:.3f}")
    for engine in campaign.engines:
        name, entries = harmless(engine), [entry for entry in entries_of(campaign) if entry.finding.engine == engine]
        for entry in entries:
            test = SubElement(suite, "testcase", classname=name, name=f"finding {entry.number}")
            failure = SubElement(test, "failure", type=entry.finding.kind, message=harmless(entry.finding.detail))
            failure.text = harmless("\n".join(entry_lines(entry)), keep="\n")
        if not entries:
            test = SubElement(suite, "testcase", classname=name, name=f"{campaign.cases} cases of seed {campaign.seed}")
            if engine in campaign.silent:
                SubElement(test, "error", message=harmless(silence(campaign, engine)))
    counts = {"tests": "testcase", "failures": "failure", "errors": "error"}
    suite.attrib |= {name: str(len(list(suite.iter(tag)))) for name, tag in counts.items()}
    root = Element("testsuites")
    root.append(suite)
    indent(root)
    return tostring(root, encoding="unicode", xml_declaration=True) + "\n"
