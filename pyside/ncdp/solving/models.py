"""Taking models from a worker, in batches that grow."""

import math
import time
from collections.abc import Iterator, Sequence

from ncdp.errors import Cause, NoAnswerError
from ncdp.limits import Limits, out_of_time
from ncdp.questions.models import send_more
from ncdp.workers.pool import worker_with
from ncdp_translations.formula import Formula
from ncdp_translations.semantics import Model

_LARGEST_BATCH = 2048


def models(formula: Formula, over: Sequence[str], limit: int | None, limits: Limits) -> Iterator[Model]:
    """Only the time of the search counts. At a limit, this raises `NoAnswerError` after the models found till then."""
    left, batch, spent = limit, 1, limits.seconds - limits.left() if limits.seconds < math.inf else 0.0
    limits = limits._replace(deadline=None)  # the caller's time between two models does not count
    with worker_with(send_more.__module__, limits) as worker:
        call: tuple[object, ...] = (formula, over)
        while left != 0:
            found: list[Model] = []
            wanted, began = min(batch, left or batch), time.monotonic()
            worker.post(send_more, wanted, *call)
            try:
                worker.answer(limits._replace(seconds=limits.seconds - spent), found.append)
            except NoAnswerError as error:
                yield from found
                raise out_of_time(limits.seconds) if error.cause == Cause.TIMEOUT else error from None
            spent += time.monotonic() - began
            yield from found
            if len(found) < wanted:
                return
            left, batch, call = left and left - wanted, min(2 * batch, _LARGEST_BATCH), ()
