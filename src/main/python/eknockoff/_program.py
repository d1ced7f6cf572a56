"""Runs the Java program, which does all the statistics."""

import json
import os
import shutil
import signal
import subprocess
import sys
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

PREFIX = "eknockoff: "  # of the program's refusals
BAD_INPUT = 2  # its exit status for them
LINE = 79  # characters that a line of progress blanks out

# The launcher sizes the JVM by these, and does not read the request.
LAUNCHER_FLAGS = {
    "n_jobs": "threads",
    "memory": "memory",
    "method": "method",
    "learner": "learner",
}
RENAMED = {"seed": "random_state", "threads": "n_jobs", "group": "feature_groups"}


class InputError(ValueError):
    """Bad data or settings. The message is one sentence that names the cause."""


def select(table: Path, options: Mapping[str, Any], call: str, verbose: bool) -> dict[str, Any]:
    """Analyse a table, which lies in a folder of its own, and return the program's answer."""
    request, answer = table.with_name("request"), table.with_name("answer")
    content = {
        "options": options,
        "renamed": RENAMED,
        "equals": "=",
        "call": call,
        "wholeTable": "the selector's results_",
    }
    request.write_text(json.dumps(content, default=_plain))
    command = [*_launcher(), "select", str(table), "--caller", str(request)]
    command += [f"--{flag}={options[key]}" for key, flag in LAUNCHER_FLAGS.items() if options[key]]
    cache = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"), "eknockoff")
    with (
        answer.open("wb") as out,
        subprocess.Popen(
            command,
            stdin=subprocess.DEVNULL,
            stdout=out,
            stderr=subprocess.PIPE,
            env={"EKNOCKOFF_CACHE": str(cache), **os.environ},
            encoding="utf-8",
            errors="replace",
            start_new_session=True,
        ) as process,
    ):
        try:
            lines = (line.replace(f"{table.parent}{os.sep}", "") for line in process.stderr or [])
            said = _relay(lines, verbose)
            process.wait()
        finally:
            _stop(process)
    if process.returncode != 0:
        raise _failure(process.returncode, said)
    found: dict[str, Any] = json.loads(answer.read_bytes())
    return found


def _plain(value: object) -> object:
    """Turn what JSON does not know into what it does."""
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, Iterable):
        return list(value)
    return str(value)


def _launcher() -> list[str]:
    """Find the program that the user names, or the package's own, or the checkout's."""
    package = Path(__file__).resolve().parent
    named = os.environ.get("EKNOCKOFF_HOME")
    homes = [Path(named)] if named else [package / "program", *package.parents[3:4]]
    for home in homes:
        script = home / "bin" / "eknockoff"
        if script.with_suffix(".cmd").is_file():
            bash = shutil.which("bash") or "/bin/bash"
            return [f"{script}.cmd"] if sys.platform == "win32" else [bash, str(script)]
    raise RuntimeError(f"There is no eknockoff in {homes[0]}; reinstall it or set EKNOCKOFF_HOME.")


def _relay(lines: Iterable[str], verbose: bool) -> list[str]:
    """Show notes and progress as they come. Where someone watches, progress stays on one line."""
    watched = sys.stderr.isatty() or "ipykernel" in sys.modules
    said: list[str] = []
    blank = ""
    for line in lines:
        said.append(line.rstrip())
        if verbose and not line.startswith(PREFIX):
            passing = watched and not line.startswith("note")
            print(blank + said[-1], end="" if passing else "\n", file=sys.stderr, flush=True)
            blank = f"\r{' ' * LINE}\r" if passing else ""
    print(blank, end="", file=sys.stderr, flush=True)
    return said


def _stop(process: subprocess.Popen[str]) -> None:
    """End a run that was interrupted, with whatever its launcher has started."""
    if process.poll() is None:
        if sys.platform == "win32":
            subprocess.run(["taskkill", "/f", "/t", "/pid", str(process.pid)], check=False)
        else:
            os.killpg(process.pid, signal.SIGTERM)
        process.wait()


def _failure(status: int, said: list[str]) -> Exception:
    if any("UnsupportedClassVersionError" in line for line in said):
        return RuntimeError("Java 17 or later is needed; install a newer one or set JAVA_HOME.")
    if said and said[-1].startswith(PREFIX):
        return (InputError if status == BAD_INPUT else RuntimeError)(said[-1].removeprefix(PREFIX))
    return RuntimeError("\n".join([f"The Java program ended with status {status}.", *said]))
