#!/usr/bin/python3
"""Draws the results of `benchmarks/run paper` and `hiv` beside the values that the paper prints.

usage: plots.py RESULTS_FOLDER      (Debian: python3-matplotlib)
"""
import csv
import pathlib
import sys

import matplotlib.pyplot as plt
from matplotlib.axes import Axes

FOLDER = pathlib.Path(sys.argv[1])
PRINTED = pathlib.Path(__file__).with_name("printed.tsv")
RATES = {"k-fwer": "2-FWER 0.1", "fdp": "P(FDP > 0.2) 0.2", "fdr": "FDR 0.2"}
MEASURES = {"power": "power", "fdr": "FDR", "fdp_max": "largest FDP", "fd_max": "most false selections"}
# What the paper reports of the mistakes under each rate.
MISTAKES = {"k-fwer": "fd_max", "fdp": "fdp_max", "fdr": "fdr"}
AXES = {"p": "features, p", "n1": "training rows, n1", "n2": "held-out rows, n2"}
COLOURS = {"sign": "C0", "lasso": "C0", "mx": "C1", "deeppink": "C2", "krr": "C2", "dnn": "C3", "default-dnn": "C4"}
Row = dict[str, str]


def table(file: pathlib.Path) -> list[Row]:
    lines = file.read_text().splitlines() if file.exists() else []
    return list(csv.DictReader((line for line in lines if not line.startswith("#")), delimiter="\t"))


def stored(name: str) -> dict[str, list[float]]:
    """Each row's numbers; a later run of a row replaces an earlier one."""
    file = FOLDER / f"{name}.tsv"
    lines = [line.split("\t") for line in file.read_text().splitlines()] if file.exists() else []
    return {" ".join(cells[:2]): [float(cell) for cell in cells[2:]] for cells in lines}


def panel(axes: Axes, against: str, rate: str, measure: str) -> None:
    """Ours with two standard errors, and the printed values dotted."""
    for method, colour in COLOURS.items():
        for source, ours in ((FOLDER / "paper-figures.tsv", True), (PRINTED, False)):
            rows = [row for row in table(source) if (row["against"], row["method"], row["rate"]) == (against, method, rate) and row.get(measure)]
            rows.sort(key=lambda row: int(row["at"]))
            at, values = [int(row["at"]) for row in rows], [float(row[measure]) for row in rows]
            if rows and ours:
                errors = [2 * float(row.get(f"{measure}_se", 0)) for row in rows]
                axes.errorbar(at, values, errors, fmt="o-", color=colour, label=method, markersize=3)
            elif rows:
                axes.plot(at, values, "x:", color=colour, markersize=4)
    axes.set(xlabel=AXES[against], ylabel=MEASURES[measure], title=RATES[rate])
    axes.set_ylim(0, 1.03 if measure == "power" else None)
    if measure == "fd_max":
        axes.yaxis.get_major_locator().set_params(integer=True)
    if (measure, rate) in (("fdr", "fdr"), ("fdp_max", "fdp")):
        axes.axhline(0.2, color="grey", linewidth=0.8)


def experiment(against: str, title: str, third: list[tuple[str, str]]) -> None:
    """Power under each rate, the mistakes that it bounds, and any further panels."""
    rows = [[(rate, "power") for rate in RATES], list(MISTAKES.items())] + ([third] if third else [])
    figure, grid = plt.subplots(len(rows), 3, figsize=(12, 3.2 * len(rows)), layout="constrained")
    for line, panels in zip(grid, rows):
        for axes, (rate, measure) in zip(line, panels):
            panel(axes, against, rate, measure)
    grid[0, 2].legend(loc="upper left", bbox_to_anchor=(1, 1))
    figure.suptitle(f"{title}: ours with two standard errors (solid), and as printed (dotted)")
    figure.savefig(FOLDER / f"paper-{against}.png", dpi=75)


def histogram() -> None:
    shares = [row[2] for name, row in stored("paper").items() if name.startswith("histogram")]
    if shares:
        figure, axes = plt.subplots(figsize=(5, 3), layout="constrained")
        axes.hist(shares, bins=[step / 25 for step in range(16)])
        axes.axvline(0.2, color="C3")
        axes.set(xlabel="FDP", ylabel="data sets", title="mx at FDR 0.2")
        figure.savefig(FOLDER / "paper-histogram.png", dpi=75)


def hiv() -> None:
    rows = stored("hiv")
    drugs = list(dict.fromkeys(name.split()[0] for name in rows))
    figure, grid = plt.subplots(3, 6, figsize=(15, 8), layout="constrained")
    for axes, drug in zip(grid.flat, drugs):
        own = {name.split()[1]: row for name, row in rows.items() if name.split()[0] == drug}
        bars = {f"sign, {rate}": own["sign"][2 * k:2 * k + 2] for k, rate in enumerate(("2-FWER", "FDP")) if "sign" in own}
        bars.update((method, row[4:6]) for method, row in own.items())
        on, off = zip(*bars.values())
        axes.bar(list(bars), on, label="on the panel")
        axes.bar(list(bars), off, bottom=on, label="off it")
        axes.set_title(drug)
        axes.tick_params("x", rotation=90)
    grid[0, -1].legend(loc="upper left", bbox_to_anchor=(1, 1))
    figure.suptitle("Positions selected, at FDR 0.2 where no other rate is named")
    figure.savefig(FOLDER / "hiv.png", dpi=70)


if table(FOLDER / "paper-figures.tsv"):
    experiment("p", "n = 2000", [("k-fwer", "fdp_max"), ("fdp", "fdr"), ("fdr", "fdp_max")])
    experiment("n2", "p = 800, n1 = 1000", [])
    experiment("n1", "p = 2000, n2 = 1000, estimated covariance", [])
    histogram()
if stored("hiv"):
    hiv()
