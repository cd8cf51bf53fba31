"""A campaign is the same however it is run or interrupted."""

import json
import signal
import time

import pytest

import ncdp
from mutants import planted
from support import local_cluster, run, started


def outcome(campaign):
    findings = [(e["key"], e["case"], e["occurrences"], e["formula"]) for e in campaign.to_json()[:-1]]
    return campaign.cases, campaign.valid, campaign.fired, findings


@pytest.fixture
def faulty(tmp_path):
    return planted("beta: no second call", tmp_path)[1]


@pytest.mark.sweep
def test_jobs_do_not_change_the_cases(faulty):
    one, three = (ncdp.fuzz(seed=3, count=200, jobs=jobs, **faulty) for jobs in (1, 3))
    assert outcome(one) == outcome(three) and one.findings


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
@pytest.mark.sweep
def test_an_interrupted_campaign_resumes(ending, faulty, tmp_path):
    folder = tmp_path / "campaign"
    words = ["fuzz", "--seed", "3", "--count", "900", "--jobs", "2", "--listing", faulty["listing"], "--out", folder]
    with started(*words) as process:
        while not (folder / "campaign.json").exists() or ncdp.read_campaign(folder).cases < 30:
            assert process.poll() is None
            time.sleep(0.01)
        with pytest.raises(ncdp.InputError, match="another run"):
            ncdp.fuzz(out=folder)
        process.send_signal(ending)
        assert b"Traceback" not in process.stderr.read()
    assert ncdp.read_campaign(folder).cases < 900
    assert run("fuzz", "--out", folder, "--listing", faulty["listing"]).returncode == 4
    assert outcome(ncdp.read_campaign(folder)) == outcome(ncdp.fuzz(seed=3, count=900, jobs=1, **faulty))


def test_a_campaign_with_other_settings_is_refused(tmp_path):
    ncdp.fuzz("table,dpll", seed=1, count=5, jobs=1, out=tmp_path)
    with pytest.raises(ncdp.InputError, match="differs in its seed"):
        ncdp.fuzz(seed=2, out=tmp_path)
    record = json.loads((tmp_path / "campaign.json").read_text())
    (tmp_path / "campaign.json").write_text(json.dumps(record | {"version": 99}))
    with pytest.raises(ncdp.InputError, match="version 99"):
        ncdp.read_campaign(tmp_path)


@pytest.mark.sweep
def test_a_dask_cluster_survives_a_killed_worker(faulty):
    with local_cluster() as cluster:
        victims = [next(iter(cluster.workers.values())).process.process]

        def kill_one(campaign):
            if campaign.cases > 40 and victims:
                victims.pop().kill()

        remote = ncdp.fuzz(seed=3, count=300, scheduler=cluster.scheduler_address, on_progress=kill_one, **faulty)
    assert not victims and outcome(remote) == outcome(ncdp.fuzz(seed=3, count=300, jobs=1, **faulty))
