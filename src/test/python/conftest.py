import io
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

ROOT = Path(__file__).resolve().parents[3]


@pytest.fixture(scope="session")
def table():
    """Features a, b and kind matter. The other columns are targets, or describe the rows."""
    random = np.random.default_rng(1)
    n = 240
    frame = pd.DataFrame(random.normal(size=(n, 8)), columns=[*"abcdefg", "größe, in cm"])
    frame["kind"] = random.choice(["north", "south", "west"], n)
    signal = frame.a - frame.b + (frame.kind == "west")
    frame["y"] = signal + random.normal(size=n) / 2
    frame["ill"] = np.where(frame.y > 0, "yes", "no")
    frame["grade"] = pd.cut(frame.y, [-99, -1, 1, 99], labels=["low", "mid, or so", "high"])
    frame["days"] = random.exponential(np.exp(-signal))
    frame["seen"] = random.random(n) < 0.8
    frame["hours"] = random.uniform(1, 3, n)
    frame["visits"] = random.poisson(frame.hours * np.exp(signal / 2))
    frame["subject"] = [f"s{i // 6}" for i in range(n)]
    frame["date"] = pd.date_range("2024-01-01", periods=n)
    frame["site"] = np.arange(n) % 2
    frame.loc[::9, "c"] = np.nan
    return frame


@pytest.fixture
def features(table):
    return table.iloc[:, :9].copy()


@pytest.fixture
def command(tmp_path):
    """The command line's results for a frame that is saved as CSV."""

    def run(frame, *flags):
        frame.to_csv(tmp_path / "table.csv", index=False)
        words = [ROOT / "bin/eknockoff", "select", tmp_path / "table.csv", "--format=csv", *flags]
        out = subprocess.run(words, capture_output=True, check=True).stdout
        return pd.read_csv(io.BytesIO(out), float_precision="round_trip")

    return run
