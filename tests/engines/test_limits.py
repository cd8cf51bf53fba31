import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

import ncdp
from ncdp.engines.interface import Options
from ncdp.engines.registry import ENGINES
from ncdp.solving.asking import decide_each
from support import is_valid, random_formulas, started, wait_for

HARD = ncdp.family("pigeon", 30)


@pytest.mark.parametrize("engine", [engine for engine in ENGINES if engine != "table"])
def test_the_time_limit_gives_unknown_and_the_next_input_runs(engine):
    result = ncdp.prove(HARD, engine, timeout=0.3)
    assert (result.verdict, result.cause, result.exit_status) == ("unknown", "timeout", 3)
    with pytest.raises(ValueError, match="neither yes nor no"):
        bool(result)
    assert ncdp.prove("p | ~p", engine)


@pytest.mark.parametrize("engine", ["otten", "trvld"])
def test_the_memory_limit_gives_unknown(engine):
    result = ncdp.prove(HARD, engine, memory=10)
    assert (result.verdict, result.cause) == ("unknown", "memory")
    assert ncdp.prove("p | ~p", engine).verdict == "valid"


def test_among_queued_problems_a_failure_costs_only_its_own_answer(tmp_path):
    (tmp_path / "x.pl").write_text(
        "dp([[]]) :- !.\ndp([_]) :- halt.\ndp([_,_]) :- repeat, fail.\ndp([_,_,_]) :- throw(x)."
    )
    causes = {
        ncdp.parse("true"): None,
        ncdp.parse("p & ~p"): "crash",
        ncdp.parse("p | ~p"): "timeout",
        ncdp.parse("p | ~p | (p & ~p)"): "crash",
        ncdp.family("ft", 100): "too_large",
    }
    formulas = [formula for other in causes for formula in (other, ncdp.parse("true"))]
    engine = ncdp.engine("otten", listing=tmp_path / "x.pl")
    results = decide_each(list(map(ncdp.Problem, formulas)), engine, Options(timeout=1))
    assert [result.cause for result in results] == [causes[formula] for formula in formulas]


def test_steps_before_a_time_out_are_kept():
    assert "nnf" in [step.rule for step in ncdp.prove(HARD, "trvld", timeout=2, trace=True).trace]


@pytest.mark.parametrize("engine", ["otten", "trvld"])
@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
def test_no_process_is_left_behind(engine, ending):
    process = started("prove", "--engine", engine, ncdp.family("pigeon", 14))
    (worker,) = wait_for(lambda: [c for c in psutil.Process(process.pid).children() if c.cpu_times().user > 0.7])
    process.send_signal(ending)
    errors = process.communicate(timeout=30)[1]
    assert (process.returncode, errors.strip()) in ((130, b"interrupted"), (-9, b""))
    assert not psutil.wait_procs([worker], timeout=0.1)[1] or wait_for(
        lambda: not worker.is_running() or worker.status() == psutil.STATUS_ZOMBIE
    )


def test_threads():
    formulas = list(random_formulas(9, 120))
    with ThreadPoolExecutor(4) as threads:
        verdicts = list(threads.map(lambda formula: ncdp.prove(formula).verdict == "valid", formulas))
    assert verdicts == [is_valid(formula) for formula in formulas]


def test_a_script_without_a_main_guard_in_a_folder_that_shadows_modules(tmp_path):
    (tmp_path / "work").mkdir()
    (tmp_path / "work/pickle.py").write_text("raise SystemExit('shadowed')")
    (tmp_path / "script.py").write_text("import ncdp\nprint(ncdp.prove('p -> p').verdict)")
    process = subprocess.run([sys.executable, "../script.py"], cwd=tmp_path / "work", capture_output=True, text=True)
    assert (process.stdout, process.stderr) == ("valid\n", "")


def test_a_forked_child_gets_its_own_workers():
    assert ncdp.prove("p").verdict == "not_valid"
    child = os.fork()
    if not child:
        os._exit(ncdp.prove(HARD, timeout=0.1).exit_status)
    assert os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) == 3
    assert ncdp.prove("p").verdict == "not_valid"


@pytest.mark.parametrize("options", [{"timeout": 0}, {"timeout": float("nan")}, {"memory": -1}, {"engine": "x"}])
def test_bad_options(options):
    with pytest.raises(ncdp.InputError):
        ncdp.prove("p", **options)
