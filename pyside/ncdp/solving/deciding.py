"""From a problem to a result that can be shown: read, asked, confirmed and, if that is wanted, proved."""

from ncdp.catalog.engine import Engine
from ncdp.formats.problem import Problem, Question, changed
from ncdp.options import Options
from ncdp.solving.asking import claim_of, with_proof
from ncdp.solving.certificates import require_replaceable_proofs, with_drup
from ncdp.solving.confirming import confirmed
from ncdp.solving.result import Result


def decide(problem: Problem, question: Question, engine: Engine, options: Options) -> Result:
    """A proof that is checked confirms its verdict. Any other is written only for a verdict that is confirmed."""
    problem = changed(problem, question=question)
    require_replaceable_proofs(problem, engine, options)
    if options.certify:
        result = confirmed(claim_of(problem, engine, options), problem, engine, options)
    else:
        claim = claim_of(problem, engine, options, writes_proof=False)
        result = with_proof(confirmed(claim, problem, engine, options), problem, engine, options)
    return with_drup(result, problem, options)
