"""The JVM's life: progress, interrupts, and a machine without Java."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from eknockoff import KnockoffSelector

ENDLESS = """
import numpy as np, eknockoff
x = np.random.default_rng(1).normal(size=(2000, 200))
eknockoff.KnockoffSelector(method="mx", repeats=100_000).fit(x, x[:, 0] + x[:, 1])
"""


def is_running(pid):
    status = Path(f"/proc/{pid}/status")
    return status.exists() and "zombie" not in status.read_text()


@pytest.mark.skipif(sys.platform != "linux", reason="It looks for the JVM in /proc.")
@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
def test_a_long_run_shows_progress_and_ends_with_its_caller(ending, tmp_path):
    with subprocess.Popen(
        [sys.executable, "-c", ENDLESS],
        stderr=subprocess.PIPE,
        text=True,
        env={**os.environ, "TMPDIR": str(tmp_path), "PYTHONPATH": os.pathsep.join(sys.path)},
        # A shell starts its background jobs deaf to interrupts.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    ) as caller:
        assert "%" in caller.stderr.readline()
        jvm = Path(f"/proc/{caller.pid}/task/{caller.pid}/children").read_text().strip()
        assert is_running(jvm)
        caller.send_signal(ending)
        assert ("KeyboardInterrupt" in caller.stderr.read()) == (ending == signal.SIGINT)
    if ending == signal.SIGINT:
        assert not is_running(jvm)
        assert not list(tmp_path.iterdir())
    deadline = time.monotonic() + 60  # only a JVM that never ends takes so long
    while is_running(jvm) and time.monotonic() < deadline:
        time.sleep(0.1)
    assert not is_running(jvm)


def test_without_java_one_sentence_says_so(table, features, monkeypatch, tmp_path):
    monkeypatch.setenv("JAVA_HOME", str(tmp_path))
    with pytest.raises(RuntimeError, match=r"^Java 17 or later is needed; [^.]*\.$"):
        KnockoffSelector().fit(features, table.y)
