import contextlib
import os
import resource
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

import ncdp
from ncdp.api.inputs import Given
from ncdp.basics.limits import Deadline
from ncdp.catalog.registry import ENGINES
from ncdp.solving.asking import ask_engine_each
from ncdp.tasks.options import Options
from support import COMMAND, is_valid, random_formulas, run, started, wait_for

HARD = ncdp.family("pigeon", 30)


@pytest.mark.parametrize("engine", [engine for engine in ENGINES if engine != "table"])
@pytest.mark.sweep_but_first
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
    results = ask_engine_each(list(map(ncdp.Problem, formulas)), engine, Options(timeout=1))
    assert [result.cause for result in results] == [causes[formula] for formula in formulas]


@pytest.mark.sweep
def test_steps_before_a_time_out_are_kept():
    assert "nnf" in [step.rule for step in ncdp.prove(HARD, "trvld", timeout=2, trace=True).trace]


@pytest.mark.parametrize("engine", ["otten", "trvld"])
@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
@pytest.mark.sweep_but_first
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


def test_the_stages_of_one_question_share_the_time(monkeypatch):
    """Reading is made to seem to have taken all of it."""
    load = Given.load

    def slowly(given, limits, *arguments, **keywords):
        problem = load(given, limits, *arguments, **keywords)
        vars(limits.deadline).update(vars(Deadline(-60)))
        return problem

    monkeypatch.setattr(Given, "load", slowly)
    for ask in (ncdp.prove, ncdp.explain, lambda text, engine: ncdp.core(text, engine).result):
        assert ask("p |- p", "table").verdict == "unknown"
    assert "time limit" in ncdp.simplify("p & p").reason
    for ask in (ncdp.count, lambda text: list(ncdp.models(text))):
        with pytest.raises(ncdp.NoAnswerError, match="time limit"):
            ask("p")


def test_diagrams_under_a_limit_on_address_space():
    process = run("count", "ft:20", preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (10**9, 10**9)))
    assert process.stdout == f"{2**20}\n"


@pytest.mark.sweep
@pytest.mark.parametrize("command", ["core", "count", "simplify", "explain"])
def test_the_memory_limit_is_for_all_processes_of_a_command(command, tmp_path):
    steps = ", ".join(f"p{n} -> p{n + 1}" for n in range(40_000))
    (path := tmp_path / "chain").write_text(f"p0, {steps} |- p40000")
    most = 0
    with psutil.Popen(
        [*COMMAND, command, path, "--timeout", "10", "--memory", "250"], stdout=subprocess.DEVNULL
    ) as process:
        while process.poll() is None:
            with contextlib.suppress(psutil.Error):
                most = max(most, sum(each.memory_info().rss for each in (process, *process.children())))
            time.sleep(0.02)
    assert process.returncode in (0, 3)
    assert most < 1.3 * 250 * 2**20  # memory is looked at twenty times a second
