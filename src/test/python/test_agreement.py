"""For a seed, the selector gives what the command line gives."""

import re
import subprocess

import numpy as np
import pandas as pd
import pytest
from conftest import ROOT

from eknockoff import KnockoffSelector
from eknockoff._program import RENAMED

pytestmark = pytest.mark.filterwarnings("ignore::eknockoff.DoubtWarning")


def assert_same(selector, expected):
    found = selector.results_
    assert list(found.name) == list(expected.name)
    assert list(found.selected) == list(expected.selected)
    assert found.statistic.abs().max() > 0
    for ours, theirs in [("statistic", "statistic"), ("p_value", "pValue"), ("set", "set")]:
        np.testing.assert_array_equal(
            found[ours].to_numpy(float, na_value=np.nan), expected[theirs]
        )


@pytest.mark.parametrize(
    ("arguments", "flags"),
    [
        ({}, ""),
        ({"method": "sign", "kfwer": 2, "alpha": 0.2}, "--method sign --kfwer 2 --alpha 0.2"),
        ({"method": "mx", "fdr": 0.4, "repeats": 2}, "--method mx --fdr 0.4 --repeats 2"),
        ({"method": "fx", "construction": "sdp"}, "--method fx --construction sdp"),
        ({"method": "deeppink", "sampler": "sparse"}, "--method deeppink --sampler sparse"),
        ({"method": "rank", "train_share": 0.4}, "--method rank --train-share 0.4"),
        ({"method": "pc", "group_above": 0.9}, "--method pc --group-above 0.9"),
        ({"fdp": 0.2, "rule": "romano-shaikh"}, "--fdp 0.2 --rule romano-shaikh"),
        ({"learner": "lasso", "n_jobs": 1, "memory": "1g"}, "--learner lasso"),
        ({"learner": "trees", "depth": 2}, "--learner trees --depth 2"),
        ({"learner": "krr", "scheme": "hold-out"}, "--learner krr --scheme hold-out"),
        (
            {"learner": "dnn", "layers": (8, 4), "epochs": np.int64(30), "scheme": "blocks"},
            "--learner dnn --layers 8,4 --epochs 30 --scheme blocks",
        ),
        (
            {"adjust": "a", "exclude": [4], "feature_groups": {"pair": ["b", 3]}},
            "--adjust a --exclude e --group pair=b,d",
        ),
        ({"kinship": "auto"}, "--kinship auto"),
    ],
)
def test_methods_rates_and_learners(table, features, command, arguments, flags):
    selector = KnockoffSelector(random_state=7, **arguments).fit(features, table.y)
    saved = features.assign(y=table.y)
    assert_same(selector, command(saved, "--target=y", "--seed=7", *flags.split()))


@pytest.mark.parametrize(
    ("target", "arguments", "by_row", "flags"),
    [
        ("ill", {}, {}, []),
        ("grade", {}, {}, ["--order=low,mid, or so,high"]),
        ("days", {"log_target": True}, {}, ["--log-target"]),
        ("days", {}, {"event": "seen"}, []),
        ("visits", {"task": "count"}, {"exposure": "hours"}, []),
        ("y", {}, {"cluster": "subject", "time": "date"}, []),
        ("y", {}, {"weights": "hours"}, []),
        ("y", {"at_least": 2}, {"environment": "site"}, ["--at-least=2"]),
    ],
)
def test_targets_and_rows(table, features, command, target, arguments, by_row, flags):
    whole = features.join(table[list(by_row.values())])
    flags = [f"--target={target}", *flags, *(f"--{key}={name}" for key, name in by_row.items())]
    expected = command(whole.join(table[target]), *flags)
    named = KnockoffSelector(**arguments, **by_row).fit(whole, table[target])
    assert_same(named, expected)
    assert {"a", "b"} <= set(named.get_feature_names_out())
    if by_row:
        values = {key: table[name].to_numpy() for key, name in by_row.items()}
        assert_same(KnockoffSelector(**arguments).fit(features, table[target], **values), expected)


def test_matrices(table, command, tmp_path):
    x = table[[*"abdefg"]]
    saved = x.assign(y=table.y)
    copies = pd.DataFrame(np.random.default_rng(2).normal(size=x.shape), columns=x.columns)
    copies.to_csv(tmp_path / "copies.csv", index=False)
    assert_same(
        KnockoffSelector(method="mx").fit(x, table.y, knockoffs=copies.to_numpy()),
        command(saved, "--target=y", "--method=mx", "--knockoffs", tmp_path / "copies.csv"),
    )
    pd.DataFrame(np.eye(6), columns=x.columns).to_csv(tmp_path / "sigma.csv", index=False)
    assert_same(
        KnockoffSelector(method="sign", covariance=np.eye(6)).fit(x, table.y),
        command(saved, "--target=y", "--method=sign", "--covariance", tmp_path / "sigma.csv"),
    )


def test_a_kinship_is_matched_by_its_labels(table, command, tmp_path):
    labels = [f"mouse{i}" for i in range(len(table))]
    x = table[[*"abdefg"]].set_axis(labels)
    y = table.y + np.repeat(np.random.default_rng(3).normal(size=40), 6)
    kinship = (np.kron(np.eye(40), np.ones((6, 6))) + np.eye(240)) / 2
    np.savetxt(tmp_path / "kinship.txt", kinship)
    expected = command(x.assign(y=y.values), "--target=y", "--kinship", tmp_path / "kinship.txt")
    order = np.random.default_rng(4).permutation(240)
    shuffled = pd.DataFrame(kinship, labels, labels).iloc[order, order]
    assert_same(KnockoffSelector(kinship=shuffled).fit(x, y), expected)
    assert_same(KnockoffSelector().fit(x, y, kinship=kinship), expected)


def test_every_flag_of_an_analysis_is_an_argument():
    usage = subprocess.check_output([ROOT / "bin/eknockoff", "select", "--help"], text=True)
    flags = set(re.findall(r"^ {2,6}(?:-\w, )?--([a-z-]+)", usage, re.MULTILINE))
    of_files = "target target-file id transpose samples vcf-field sheet skip delimiter decimal"
    others = "encoding features groups not-missing format output report help version knockoffs"
    names = {RENAMED.get(flag, flag).replace("-", "_") for flag in flags}
    names -= set(f"{of_files} {others}".replace("-", "_").split())
    assert names == set(KnockoffSelector().get_params()) - {"support", "verbose"}


def test_the_packages_have_the_version_of_the_program():
    version = re.search(r"<version>(.*)</version>", (ROOT / "pom.xml").read_text())[1]
    assert f'version = "{version}"' in (ROOT / "src/main/python/pyproject.toml").read_text()
    assert f"Version: {version}" in (ROOT / "src/main/r/DESCRIPTION").read_text()
