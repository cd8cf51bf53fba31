import pytest


@pytest.fixture(autouse=True)
def no_listing_from_the_environment(monkeypatch):
    monkeypatch.delenv("NCDP_LISTING", raising=False)
