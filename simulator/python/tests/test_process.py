"""The life of the JVM, mostly in a Python of its own."""

import contextlib
import multiprocessing
import os
import signal
import subprocess
import sys
import time
import zipfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from importlib.metadata import version
from pathlib import Path
from typing import Any

import pytest

import tubempc
from tubempc._java import JAR, java

Keys = dict[str, Any]
posix = pytest.mark.skipif(os.name != "posix", reason="needs signals and fork")
START = """
import signal, sys, tubempc
signal.signal(signal.SIGINT, signal.default_int_handler)
design = tubempc.design(sys.argv[1])
controller = design.controller()
controller.step([0, 0])
print(tubempc._java.java().process.pid, flush=True)
"""
ENDLESS = "tubempc.simulate(design, runs=2e9)"


@contextlib.contextmanager
def running(examples: Path, code: str) -> Iterator[tuple["subprocess.Popen[str]", int]]:
    """Gives a Python that is half a second into some code, and the id of its JVM."""
    command = [sys.executable, "-c", START + code, str(examples / "joystick.yaml")]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, start_new_session=True) as python:
        try:
            assert python.stdout
            jvm = int(python.stdout.readline())
            time.sleep(0.5)
            yield python, jvm
        finally:
            python.kill()


def ends(process: int) -> bool:
    for _ in range(200):
        state = subprocess.run(["ps", "-o", "stat=", "-p", str(process)], capture_output=True, text=True)
        if state.stdout.strip()[:1] in ("", "Z"):
            return True
        time.sleep(0.1)
    return False


@posix
@pytest.mark.parametrize("work, survives", [
    ("while True: controller.step([0, 0], wanted=0.25)", True),
    ("tubempc.simulate(design, plant=lambda x, u: 0 * x, steps=2e9)", True),
    (ENDLESS, False),
])
def test_ctrl_c_returns_at_once_and_no_reply_is_mixed_up(examples: Path, work: str, survives: bool) -> None:
    code = f"""
try:
    {work}
except KeyboardInterrupt:
    for each in controller, tubempc.design(sys.argv[1]).controller():
        try:
            print(each.step([0, 0], wanted=0.5).u[0])
        except RuntimeError:
            print("lost")
"""
    with running(examples, code) as (python, jvm):
        os.killpg(python.pid, signal.SIGINT)
        assert python.communicate(timeout=60)[0].split() == ["0.5" if survives else "lost", "0.5"]
        assert ends(jvm)


@posix
def test_a_busy_jvm_ends_with_a_python_that_is_killed(examples: Path) -> None:
    with running(examples, ENDLESS) as (python, jvm):
        python.kill()
        assert ends(jvm)


def test_without_java_the_message_says_what_to_install(tmp_path: Path) -> None:
    done = subprocess.run([sys.executable, "-c", "import tubempc; tubempc.design({})"], text=True,
                          env=os.environ | {"JAVA_HOME": str(tmp_path)}, capture_output=True)
    assert "needs Java 17 or later" in done.stderr.splitlines()[-1]


def horizon_of(problem: Keys, horizon: int) -> int:
    plan = tubempc.design(problem, horizon=horizon).controller().step([0, 0]).plan
    return len(plan.inputs) if plan else 0


@posix
def test_threads_share_the_jvm_and_forks_start_their_own(problem: Keys) -> None:
    controller = tubempc.design(problem).controller()
    jvm = java()
    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(horizon_of, [problem] * 20, range(1, 21))) == list(range(1, 21))
    with multiprocessing.get_context("fork").Pool(1) as forks:
        assert forks.starmap(horizon_of, [(problem, 3), (problem, 4)]) == [3, 4]
    assert controller.step([0, 0]).guaranteed and java() is jvm


def test_java_forgets_what_python_has_but_a_controller_outlives_its_design(problem: Keys) -> None:
    design = tubempc.design(problem)
    controller, name = design.controller(), design._handle.name
    assert java().ask("describe", name, "false").horizon == 12
    del design
    with pytest.raises(RuntimeError):
        java().ask("describe", name, "false")
    assert controller.step([0, 0]).guaranteed


def test_the_package_has_the_version_of_its_jar() -> None:
    with zipfile.ZipFile(JAR) as jar:
        manifest = jar.read("META-INF/MANIFEST.MF").decode().splitlines()
    assert f"Implementation-Version: {version('tubempc')}" in manifest
