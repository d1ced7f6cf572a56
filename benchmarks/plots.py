#!/usr/bin/python3
"""Draws the results of `benchmarks/run sign`, `paper` and `hiv` beside the paper's printed figures.

usage: plots.py RESULTS_FOLDER      (Debian: python3-matplotlib)
"""
import pathlib
import sys

import matplotlib.pyplot as plt

FOLDER = pathlib.Path(sys.argv[1])
RATES = ["2-FWER 0.1", "P(FDP > 0.2) 0.2", "FDR 0.2"]
WIDTHS = [50, 100, 200, 400, 800, 1200, 1600, 2000]
# Power as printed in Zhao, Chen et al. (AAAI 2022), for each of the rates.
TABLE = [[1, .97, .95, .91, .63, .60, .59, .57], [1, 1, .99, .98, .83, .79, .79, .77], [1, 1, 1, 1, .95, .93, .94, .92]]
OTHERS = {"mx": [1] * 8, "deeppink": [1] * 7 + [.94]}
HEAD = 9  # the numbers in a row before those of its rates, as in Measured.java
AGAINST_N2 = {
    "dnn": [[.10, .36, .63, .78, .90, .96, .99, 1, 1, 1], [.12, .48, .78, .91, .96, .99, 1, 1, 1, 1], [.23, .71, .91, .96, .99, 1, 1, 1, 1, 1]],
    "lasso": [[.06, .19, .34, .50, .64, .74, .81, .87, .91, .94], [.07, .29, .49, .67, .81, .89, .94, .96, .98, .99], [.32, .60, .78, .91, .94, .97, .99, .99, 1, 1]],
    "krr": [[.01, .02, .04, .06, .10, .13, .17, .23, .29, .26], [0, .01, .03, .06, .13, .19, .32, .42, .49, .56], [.02, .03, .09, .14, .30, .37, .47, .55, .65, .70]],
}
AGAINST_N1 = [[.18, .72, .98] + [1] * 7, [.19] + [1] * 9, [.30, .80] + [1] * 8]


def stored(name):
    """Each row's numbers; a later run of a row replaces an earlier one."""
    file = FOLDER / f"{name}.tsv"
    lines = [line.split("\t") for line in file.read_text().splitlines()] if file.exists() else []
    return {cells[0]: [float(cell) for cell in cells[2:]] for cells in lines}


def ours(axes, rows, prefix, rate, colour, label):
    """Power against the number that ends each row's name."""
    points = sorted((int(name[len(prefix):]), row[HEAD + 4 * rate + 2]) for name, row in rows.items() if name.startswith(prefix))
    if points:
        axes.plot(*zip(*points), "o-", color=colour, label=label, markersize=4)


def paper():
    sign, rows = stored("sign"), stored("paper")
    figure, grid = plt.subplots(3, 3, figsize=(12, 10), layout="constrained")
    for rate in range(3):
        ours(grid[0, rate], sign, "random p=", rate, "C0", "sign")
        grid[0, rate].plot(WIDTHS, TABLE[rate], ":", color="C0")
        grid[0, rate].set(xlabel="p", title=RATES[rate])
        for colour, (learner, printed) in zip(("C3", "C0", "C2"), AGAINST_N2.items()):
            ours(grid[1, rate], rows, f"n2 {learner} ", rate, colour, learner)
            grid[1, rate].plot(range(200, 2001, 200), printed[rate], ":", color=colour)
        ours(grid[1, rate], rows, "n2 paper-dnn ", rate, "C4", "dnn, the paper's")
        grid[1, rate].set(xlabel="n2", title=RATES[rate])
        ours(grid[2, 0], rows, "n1 ", rate, f"C{rate}", RATES[rate])
        grid[2, 0].plot(range(100, 1001, 100), AGAINST_N1[rate], ":", color=f"C{rate}")
    for colour, (method, printed) in zip(("C1", "C2"), OTHERS.items()):
        ours(grid[2, 1], rows, f"table {method} ", 0, colour, method)
        grid[2, 1].plot(WIDTHS, printed, ":", color=colour)
    grid[2, 0].set(xlabel="n1", title="sign, estimated covariance")
    grid[2, 1].set(xlabel="p", title=RATES[2])
    for axes in grid.flat[:8]:
        axes.set(ylim=(0, 1.03), ylabel="power")
        if axes.get_legend_handles_labels()[0]:
            axes.legend()
    grid[2, 2].hist(rows.get("histogram", []), bins=[step / 25 for step in range(16)])
    grid[2, 2].axvline(0.2, color="C3")
    grid[2, 2].set(xlabel="FDP", ylabel="data sets", title="mx at FDR 0.2")
    figure.suptitle("Measured (solid) and printed in the paper (dotted)")
    figure.savefig(FOLDER / "paper.png", dpi=75)


def hiv():
    rows = stored("hiv")
    drugs = list(dict.fromkeys(name.split()[0] for name in rows))
    figure, grid = plt.subplots(3, 6, figsize=(14, 8), layout="constrained")
    for axes, drug in zip(grid.flat, drugs):
        own = {name.split()[1]: row for name, row in rows.items() if name.split()[0] == drug}
        on, off = ([row[column] for row in own.values()] for column in (4, 5))
        axes.bar(list(own), on, label="on the panel")
        axes.bar(list(own), off, bottom=on, label="off it")
        axes.set_title(drug)
        axes.tick_params("x", rotation=90)
    figure.legend(*grid[0, 0].get_legend_handles_labels(), loc="upper right", ncol=2)
    figure.suptitle("Positions selected at FDR 0.2")
    figure.savefig(FOLDER / "hiv.png", dpi=70)


if stored("paper") or stored("sign"):
    paper()
if stored("hiv"):
    hiv()
