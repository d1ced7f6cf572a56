import html
import pickle
import re

import numpy as np
import pandas as pd
import pytest
from conftest import ROOT
from sklearn.base import clone
from sklearn.linear_model import LinearRegression
from sklearn.model_selection import cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.utils import estimator_checks

from eknockoff import DoubtWarning, InputError, KnockoffSelector


@estimator_checks.parametrize_with_checks([KnockoffSelector(verbose=False)])
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_estimator_checks(estimator, check):
    check(estimator)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(
    "check",
    [
        "check_dataframe_column_names_consistency",
        "check_transformer_get_feature_names_out_pandas",
        "check_set_output_transform_pandas",
    ],
)
def test_estimator_checks_of_frames(check):
    getattr(estimator_checks, check)("KnockoffSelector", KnockoffSelector(verbose=False))


def test_a_frame_keeps_its_names_and_types(table, features):
    features["kind"] = features.kind.astype("category")
    selector = clone(KnockoffSelector(kfwer=1, alpha=0.01)).fit(features, table.y)
    selector = pickle.loads(pickle.dumps(selector))
    pd.testing.assert_frame_equal(selector.transform(features), features[["a", "b", "kind"]])
    assert {one.lead for one in selector.sets_} == {"a", "b", "kind"}
    assert list(selector.results_.direction[:2]) == [1, -1]
    assert any("27 missing values" in note for note in selector.notes_)


def test_in_a_pipeline_each_fold_gets_its_own_clusters(table):
    pipeline = make_pipeline(KnockoffSelector(cluster="subject"), LinearRegression())
    scores = cross_val_score(pipeline, table[[*"abde", "subject"]], table.y, cv=2)
    # a and b hold 2 of the variance of 2 + 2/9 + 1/4.
    assert scores == pytest.approx(0.81, abs=0.08)


def test_close_copies_are_kept_only_as_a_set():
    random = np.random.default_rng(1)
    x = random.normal(size=(300, 6))
    x[:, 1] = x[:, 0] + random.normal(size=300) / 5
    y = (x[:, 0] + x[:, 1]) / 5 + x[:, 2] + random.normal(size=300)
    selector = KnockoffSelector(0.05).fit(x, y)
    kept = {
        support: list(selector.set_params(support=support).get_support(indices=True))
        for support in ("selected", "leads", "sets")
    }
    assert kept["selected"] == [2]
    assert kept["leads"] in ([0, 2], [1, 2])
    assert kept["sets"] == [0, 1, 2]


def test_numbers_are_not_rounded():
    random = np.random.default_rng(1)
    steps = random.integers(0, 64, size=(200, 3))
    y = steps[:, 1] + random.normal(size=200)
    selector = KnockoffSelector(kfwer=1, alpha=0.01).fit(1 + steps * np.finfo(float).eps * 64, y)
    assert list(selector.get_feature_names_out()) == ["x1"]


@pytest.mark.parametrize(
    "form",
    [
        lambda x: x.astype("int8"),
        lambda x: x.astype(">f4"),
        lambda x: np.asfortranarray(x.astype("float32")),
        lambda x: np.repeat(x, 2, axis=1)[:, ::2],
        lambda x: x.astype(object),
        lambda x: x.tolist(),
        lambda x: pd.DataFrame(x).astype({0: "Int64", 1: "uint16", 2: "Float32"}),
    ],
)
def test_every_layout_of_an_array_gives_one_result(form):
    random = np.random.default_rng(1)
    x = random.integers(0, 3, size=(100, 4))
    y = x[:, 2] + random.normal(size=100)
    expected = KnockoffSelector().fit(x.astype(float), y).results_
    pd.testing.assert_frame_equal(KnockoffSelector().fit(form(x), y).results_, expected)
    assert expected.selected[2]


def test_labels_stay_labels_and_gaps_stay_gaps(table):
    place = np.arange(len(table)) % 3
    x = pd.DataFrame(
        {
            "region": np.array(["NA", "EU", "null"])[place],
            "code": pd.Categorical(np.array([7, 8, 9])[np.arange(len(table)) // 80]),
            "count": pd.array([None if i % 10 == 0 else i % 7 for i in range(240)], "Int64"),
            "patient": 2**60 + np.arange(len(table)) // 6,
        }
    )
    selector = KnockoffSelector(cluster="patient").fit(x, table.y + 2 * (place == 0))
    notes = " ".join(selector.notes_)
    assert "region (3 levels), code (3 levels)" in notes
    assert "count (24)" in notes
    assert selector.settings_["clusters"].startswith("40")
    assert selector.support_[0]


def test_effects_follow_the_order_of_a_categorical(table):
    arm = pd.Categorical(np.where(table.d > 0, "drug", "placebo"), ["placebo", "drug"])
    ill = pd.Categorical(np.where(table.y + 2 * (table.d > 0) > 1, "case", "control"))
    x = table[["a", "b"]].assign(arm=arm)
    selector = KnockoffSelector().fit(x, ill.reorder_categories(["control", "case"]))
    assert list(selector.results_.direction) == [1, -1, 1]
    assert selector.results_.level[2] == "drug"
    assert "chance of case" in selector.report_.page
    assert list(KnockoffSelector().fit(x, ill).results_.direction) == [-1, 1, -1]


def test_the_event_is_never_a_feature_or_a_covariate(table):
    x = table[["a", "b", "e", "seen"]]
    selector = KnockoffSelector(adjust="e*").fit(x, table.days, event=x.seen.to_numpy())
    assert list(selector.results_.name) == ["a", "b", "e"]
    selector = KnockoffSelector(adjust="e*").fit(x.iloc[:, :3], table.days, event=list(x.seen))
    assert list(selector.results_.role == "covariate") == [False, False, True]


def test_a_code_is_missing_among_floats_too(table):
    x = table[[*"abd"]].to_numpy("float32", copy=True)
    x[:30, 2] = -999.9
    assert KnockoffSelector(missing=-999.9).fit(x, table.y).notes_[0] == (
        "Read as missing: '-999.9', in x2."
    )


def test_labels_that_look_like_positions_are_not_guessed_at(table):
    x = table[[*"abd"]]
    with pytest.raises(InputError, match="label or a position"):
        KnockoffSelector(exclude=1).fit(x.set_axis([1, 2, 3], axis=1), table.y)
    with pytest.warns(UserWarning, match="index of X in another order"):
        KnockoffSelector().fit(x.sort_values("d"), table.y)


def test_a_masked_value_is_missing(table):
    x = np.ma.masked_greater(table[[*"abd"]].to_numpy(), 2)
    notes = KnockoffSelector().fit(x, table.y).notes_
    assert notes[0].startswith(f"{x.mask.sum()} missing values")


def test_survival_as_a_structured_array(table, features):
    y = np.array(list(zip(table.seen, table.days, strict=True)), [("seen", bool), ("days", float)])
    assert KnockoffSelector().fit(features, y).settings_["events"] == str(table.seen.sum())


def test_a_trained_model_is_tested():
    rows = pd.read_csv(ROOT / "src/test/resources/models/unseen.csv")
    selector = KnockoffSelector(model=ROOT / "src/test/resources/models/network.onnx")
    assert selector.fit(rows.iloc[:, :5], rows.y).settings_["scheme"] == "hold-out"
    assert selector.support_[0]


@pytest.mark.parametrize(
    ("arguments", "sentence"),
    [
        ({"fdr": 0.1, "kfwer": 2}, "Give only one of `fdr`, `fdp` and `kfwer`."),
        ({"n_jobs": 0}, "The number of threads (`n_jobs`) must be at least 1, not 0."),
        ({"random_state": 0.5}, "Invalid value for option `random_state`: '0.5' is not a long."),
        ({"depth": 2}, '`depth` applies only to learner="trees".'),
        ({"adjust": "kinds"}, "There is no column 'kinds'; did you mean 'kind'?"),
        ({"adjust": [9]}, "`adjust` has the position 9, but X has no such column."),
        ({"strict": True}, "Column 'c' has no value in row 0, and `strict` forbids missing"),
        ({"cluster": [1, 2]}, "`cluster` has the shape (2,), but needs one value for each"),
        ({"support": "all"}, "`support` cannot be 'all'"),
    ],
)
def test_a_refusal_names_the_argument(table, features, arguments, sentence):
    with pytest.raises(InputError, match=re.escape(sentence)):
        KnockoffSelector(**arguments).fit(features, table.y)


def test_notes_are_printed_and_a_doubt_warns(table, features, capsys):
    twice = [*range(240), *range(120)]
    with pytest.warns(DoubtWarning, match="copies of others"):
        KnockoffSelector().fit(features.assign(id=range(240)).iloc[twice], table.y[twice])
    assert "identifiers (`keep` makes one a feature): id." in capsys.readouterr().err
    KnockoffSelector(verbose=False).fit(features, table.y)
    assert capsys.readouterr().err == ""


def test_the_report_shows_in_a_notebook_and_text_stays_text(table, features, tmp_path):
    features = features.rename(columns={"a": '"><script>a'})
    report = KnockoffSelector(fdr=0.05).fit(features, table.y).report_
    framed = re.fullmatch('<iframe [^>]* srcdoc="([^"<>]*)"></iframe>', report._repr_html_())
    assert html.unescape(framed[1]) == report.page
    assert "&lt;script&gt;a" in report.page
    assert "KnockoffSelector(fdr=0.05).fit(X, y)" in report.page
    assert "at most 5% of the selected" in repr(report)
    report.save(tmp_path / "report.html")
    assert "größe" in (tmp_path / "report.html").read_text("utf-8")


@pytest.mark.parametrize("page", ["README.md", "docs/python-and-r.md"])
def test_the_manual(page, monkeypatch, tmp_path):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    monkeypatch.chdir(tmp_path)
    frame = pd.read_csv("examples/wheat.csv")
    names = {"y": frame.pop("tonnes"), "frame": frame}
    for block in re.findall("```python\n(.*?)```", (ROOT / page).read_text(), re.DOTALL):
        exec(block, names)
    assert list(names["selector"].get_feature_names_out()) == [
        "fungicide",
        "nitrogen",
        "temperature",
    ]
