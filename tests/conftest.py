import gc

import pytest

from ncdp.workers import pool

pool._MAX_IDLE = 48  # the tests use far more engines than a user does, and starting a worker is most of their time


def pytest_addoption(parser):
    parser.addoption("--sweeps", action="store_true", help="also run the long sweeps")


def pytest_collection_modifyitems(config, items):
    firsts = {}

    def is_long(item):
        is_first = firsts.setdefault(item.function, item) is item
        return item.get_closest_marker("sweep") or (item.get_closest_marker("sweep_but_first") and not is_first)

    if not config.getoption("--sweeps"):
        config.hook.pytest_deselected(items=[item for item in items if is_long(item)])
        items[:] = [item for item in items if not is_long(item)]


def pytest_collection_finish(session):
    """What is imported by now stays, and formulas have no cycles, so the collector need seldom run."""
    gc.freeze()
    gc.set_threshold(50_000, 20, 20)


@pytest.fixture(autouse=True)
def no_listing_from_the_environment(monkeypatch):
    monkeypatch.delenv("NCDP_LISTING", raising=False)
