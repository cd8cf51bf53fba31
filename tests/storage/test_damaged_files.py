"""A stored file with one field changed still opens, or gets an error that names the field."""

import copy
import json
import shutil

import pytest

import ncdp
from mutants import planted
from ncdp.study import plots
from support import STORED_FILES, run

ODD_VALUES = ("12", -1, 1.5, None, True, [], {}, [None], {"x": []}, "\ud800", 10**400)
ABSENT = object()


def places(value, path=()):
    """Of a list, only the first item."""
    items = value.items() if isinstance(value, dict) else list(enumerate(value))[:1] if isinstance(value, list) else ()
    for key, item in items:
        yield *path, key
        yield from places(item, (*path, key))


def changes(record, stride):
    every = ((place, value) for place in places(record) for value in (*ODD_VALUES, ABSENT))
    for (*parents, key), value in list(every)[::stride]:
        owner = changed = copy.deepcopy(record)
        for parent in parents:
            owner = owner[parent]
        if value is ABSENT:
            del owner[key]
        else:
            owner[key] = value
        yield (*parents, key, value), changed


def refusals(path, use, stride=1):
    count = 0
    for change, record in changes(json.loads(path.read_text()), stride):
        path.write_text(json.dumps(record))
        try:
            use()
        except ncdp.InputError:
            count += 1
        except Exception as error:
            pytest.fail(f"{change}: {error!r}")
    return count


@pytest.fixture
def campaign(tmp_path):
    options = planted("unit: made true", tmp_path)[1]
    ncdp.fuzz("otten,table", inputs=["p & q"], seed=1, count=12, jobs=1, out=tmp_path / "out", **options)
    return tmp_path / "out"


def test_the_field_is_named(campaign):
    path = campaign / "campaign.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | {"cases": "12"}))
    process = run("fuzz", "--out", campaign)
    assert (process.returncode, "campaign.json: the field cases is damaged" in process.stderr) == (2, True)


@pytest.mark.parametrize("stride", [13, pytest.param(1, marks=pytest.mark.sweep)])
def test_a_campaign(campaign, stride):
    def use():
        ncdp.read_campaign(campaign).to_json()
        ncdp.fuzz(out=campaign, count=12, jobs=1).to_json()

    assert refusals(campaign / "campaign.json", use, stride) > 20


@pytest.mark.parametrize("stride", [13, pytest.param(1, marks=pytest.mark.sweep)])
def test_results(tmp_path, monkeypatch, stride):
    monkeypatch.setattr(plots, "has_matplotlib", lambda: False)
    ncdp.experiment(["p", "pigeon:1..2"], "otten,table", trace=True, report=tmp_path)

    def use():
        ncdp.write_report(ncdp.read_results(tmp_path), tmp_path / "again")

    assert refusals(tmp_path / "results.json", use, stride) > 20


@pytest.mark.parametrize("stride", [7, pytest.param(1, marks=pytest.mark.sweep)])
def test_a_reproduction(tmp_path, stride):
    class OpenedError(ncdp.InputError):
        pass

    def stop(done, total):
        opened.append(done)
        raise OpenedError("it opens")

    opened = []
    shutil.copy(STORED_FILES / "reproduction/reproduction.json", tmp_path)
    tried = refusals(tmp_path / "reproduction.json", lambda: ncdp.reproduce(tmp_path, on_progress=stop), stride)
    assert tried > len(opened)
