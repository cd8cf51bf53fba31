"""Findings and campaigns as plain text."""

from collections.abc import Iterator

from ncdp.differential.campaigns import Campaign
from ncdp.differential.shrinking import Finding
from ncdp.views.text import assignment, blame_lines, statistics
from ncdp_translations.notation import with_sharing


def finding_lines(finding: Finding) -> Iterator[str]:
    yield f"{finding.engine}: {finding.kind.replace('_', ' ')}: {finding.detail}"
    yield f"  formula: {with_sharing(finding.formula)}"
    if finding.evidence is not None:
        yield f"  {'countermodel' if finding.question == 'valid' else 'model'}: {assignment(finding.evidence)}"
    yield from (f"  {line}" for line in blame_lines(finding.blame))


def progress(campaign: Campaign) -> str:
    rate, share = campaign.cases / max(campaign.seconds, 1e-3), campaign.valid / max(campaign.cases, 1)
    rules = f"; fired: {' '.join(campaign.fired)}" if campaign.fired else ""
    return f"{rate:.0f}/s, {share:.0%} valid, {len(campaign._findings)} found{rules}"


def campaign_lines(campaign: Campaign) -> Iterator[str]:
    for finding, entry in zip(campaign.findings, campaign._findings, strict=True):
        yield from finding_lines(finding)
        yield f"  seen in {entry['occurrences']} of the cases, first in case {entry['case']} ({entry['generator']})"
        yield f"  replay: {entry['replay']}"
    if campaign.fired:
        yield f"Rules fired: {statistics(campaign.fired)}."
    share, found = campaign.valid / max(campaign.cases, 1), len(campaign._findings)
    undecided = f", {campaign.undecided} answers undecided" if campaign.undecided else ""
    yield (
        f"{campaign.cases:,} cases of seed {campaign.seed} in {campaign.seconds:.1f} s, {share:.0%} valid{undecided}: "
        f"{found or 'no'} {'findings' if found > 1 else 'finding'}."
    )
