"""The scikit-learn selector."""

import os
import tempfile
import warnings
from collections.abc import Mapping, Sequence
from numbers import Integral
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from sklearn.base import BaseEstimator
from sklearn.feature_selection import SelectorMixin
from sklearn.utils import validation

from . import _program
from ._program import InputError
from ._request import Request
from ._results import DoubtWarning, FeatureSet, Report, table_of

Column = str | int
Columns = Column | Sequence[Column]
File = str | os.PathLike[str]

MODERN = hasattr(validation, "validate_data")  # scikit-learn 1.6 renamed these checks
ANY_VALUES = {"dtype": None, "ensure_all_finite" if MODERN else "force_all_finite": False}


class KnockoffSelector(SelectorMixin, BaseEstimator):  # type: ignore[misc]
    """Select the columns that really matter for a target, with a bound on the mistakes.

    Each argument is a flag of ``eknockoff select``, and None leaves it at that flag's default.
    Columns are given by name, by pattern (``"gene*"``) or by position from 0.

    Parameters
    ----------
    fdr, fdp, kfwer, alpha, rule
        The error rate. Give one of the first three; the default is ``fdr=0.1``. ``alpha`` is the
        chance that the false share passes ``fdp``, or that ``kfwer`` selections are false.
    support : {"selected", "leads", "sets"}
        What ``transform`` keeps: the selected features, the lead of each set, or all the sets'
        members. Close copies hide each other, and are found only as a set. The bound is for the
        selected features and for the sets; a lead need not be the member that matters.
    task : {"regression", "classification", "count", "ordinal"}
        By default text, categories and two values are classes, and ordered categories are grades.
        Integer labels of three or more classes need "classification".
    log_target, order, event, exposure
        Explain the logarithm of y; its grades from the lowest; the column that says whether the
        time y ended in an event; the column to which the count y is proportional.
    cluster, time, kinship, weights, environment, at_least
        How the rows belong together. Name a column of X, which is then no feature, or give the
        values to ``fit``. ``kinship`` is "auto" or a square matrix.
    adjust, exclude, feature_groups, categorical, keep
        Covariates, which are in every model and never tested or kept; columns to leave out; a
        mapping from a name to columns that are tested as one; numbers that are labels; columns
        to use although they look like identifiers.
    missing, missing_target, strict
        Values that mean missing, besides NaN and None; with ``strict``, any gap is refused.
    method : {"loss", "sign", "mx", "fx", "deeppink", "rank", "pc"}
        With its options ``scheme``, ``train_share`` and ``repeats``.
    learner : {"auto", "lasso", "trees", "dnn", "krr"}
        With its options ``preset``, ``layers``, ``epochs``, ``penalty``, ``inputs``, ``depth``
        and ``kernel``. In its place, ``model`` is the file of a trained ONNX or DL4J model.
    sampler, construction, covariance, group_above
        How knockoffs are made, and from which correlation on features are tested as one.
    random_state
        The seed; the default is 1.
    n_jobs, memory, backend
        Processors (default: all), memory such as "8g", and "cpu" or "cuda".
    verbose
        Whether progress and notes are printed to standard error.

    Attributes
    ----------
    results_ : pandas.DataFrame
        A row for each feature or group, with its p-value, effect and set.
    sets_ : list of FeatureSet
        Every finding, strongest first. A selected feature is a set of one.
    report_ : Report
        Shows as a web page in a notebook, prints as a table, and can be saved.
    notes_, doubts_ : list of str
        What was assumed, dropped or filled in; and why the bound may not hold, if it may not.
    settings_ : dict
        What the analysis used.
    """

    def __init__(
        self,
        fdr: float | None = None,
        *,
        fdp: float | None = None,
        kfwer: int | None = None,
        alpha: float | None = None,
        rule: str | None = None,
        support: Literal["selected", "leads", "sets"] = "selected",
        task: str | None = None,
        log_target: bool = False,
        order: Sequence[object] | None = None,
        event: Column | None = None,
        exposure: Column | None = None,
        cluster: Column | None = None,
        time: Column | None = None,
        kinship: File | ArrayLike | None = None,
        weights: Column | None = None,
        environment: Column | None = None,
        at_least: int | None = None,
        adjust: Columns | None = None,
        exclude: Columns | None = None,
        feature_groups: Mapping[str, Columns] | None = None,
        categorical: Columns | None = None,
        keep: Columns | None = None,
        missing: float | str | Sequence[float | str] | None = None,
        missing_target: float | str | Sequence[float | str] | None = None,
        strict: bool = False,
        method: str | None = None,
        scheme: str | None = None,
        train_share: float | None = None,
        repeats: int | None = None,
        learner: str | None = None,
        model: File | None = None,
        preset: str | None = None,
        layers: Sequence[int] | None = None,
        epochs: int | None = None,
        penalty: float | None = None,
        inputs: int | None = None,
        depth: int | None = None,
        kernel: str | None = None,
        sampler: str | None = None,
        construction: str | None = None,
        covariance: File | ArrayLike | None = None,
        group_above: float | None = None,
        random_state: int | np.random.RandomState | np.random.Generator | None = None,
        n_jobs: int | None = None,
        memory: str | None = None,
        backend: str | None = None,
        verbose: bool = True,
    ) -> None:
        self.fdr = fdr
        self.fdp = fdp
        self.kfwer = kfwer
        self.alpha = alpha
        self.rule = rule
        self.support = support
        self.task = task
        self.log_target = log_target
        self.order = order
        self.event = event
        self.exposure = exposure
        self.cluster = cluster
        self.time = time
        self.kinship = kinship
        self.weights = weights
        self.environment = environment
        self.at_least = at_least
        self.adjust = adjust
        self.exclude = exclude
        self.feature_groups = feature_groups
        self.categorical = categorical
        self.keep = keep
        self.missing = missing
        self.missing_target = missing_target
        self.strict = strict
        self.method = method
        self.scheme = scheme
        self.train_share = train_share
        self.repeats = repeats
        self.learner = learner
        self.model = model
        self.preset = preset
        self.layers = layers
        self.epochs = epochs
        self.penalty = penalty
        self.inputs = inputs
        self.depth = depth
        self.kernel = kernel
        self.sampler = sampler
        self.construction = construction
        self.covariance = covariance
        self.group_above = group_above
        self.random_state = random_state
        self.n_jobs = n_jobs
        self.memory = memory
        self.backend = backend
        self.verbose = verbose

    def fit(
        self,
        X: ArrayLike | pd.DataFrame,
        y: ArrayLike,
        *,
        event: ArrayLike | None = None,
        exposure: ArrayLike | None = None,
        cluster: ArrayLike | None = None,
        time: ArrayLike | None = None,
        kinship: ArrayLike | None = None,
        weights: ArrayLike | None = None,
        environment: ArrayLike | None = None,
        knockoffs: ArrayLike | None = None,
    ) -> "KnockoffSelector":
        """Analyse a table. Text and categories are labels, and NaN or None is missing.

        The other arguments have a value or a row for each row of X, in its order, and take the
        place of the selector's own. For survival, y may also be a structured array of the event
        and the time, as scikit-survival has it.
        """
        if y is None:
            raise InputError("The selector requires y to be passed, but the target y is None.")
        if self.support not in ("selected", "leads", "sets"):
            raise InputError(
                f"`support` cannot be '{self.support}'; choose selected, leads or sets."
            )
        given = {
            "event": event,
            "exposure": exposure,
            "cluster": cluster,
            "time": time,
            "kinship": kinship,
            "weights": weights,
            "environment": environment,
            "knockoffs": knockoffs,
        }
        given = {key: value for key, value in given.items() if value is not None}
        call = f"{self!r}.fit({', '.join(['X', 'y', *(f'{key}={key}' for key in given)])})"
        frame = self._as_frame(X)
        names = list(getattr(self, "feature_names_in_", [f"x{j}" for j in range(frame.shape[1])]))
        with tempfile.TemporaryDirectory(prefix="eknockoff-") as folder:
            request = Request(frame, names, self._options() | given, Path(folder))
            table = request.write(y)
            found = _program.select(table, request.options, call, self.verbose)
        self._take(found, names)
        return self

    def _options(self) -> dict[str, Any]:
        options: dict[str, Any] = {"knockoffs": None, **self.get_params(deep=False)}
        del options["support"], options["verbose"]
        if isinstance(self.random_state, np.random.RandomState):
            options["random_state"] = self.random_state.randint(np.iinfo(np.int32).max)
        if isinstance(self.random_state, np.random.Generator):
            options["random_state"] = self.random_state.integers(np.iinfo(np.int32).max)
        if isinstance(self.n_jobs, Integral) and self.n_jobs < 0:
            options["n_jobs"] = max(1, (os.cpu_count() or 1) + 1 + self.n_jobs)
        return options

    def _as_frame(self, X: Any) -> pd.DataFrame:
        if isinstance(X, pd.DataFrame) or np.ma.isMaskedArray(X):
            frame = pd.DataFrame(X)
        else:
            frame = pd.DataFrame(
                validation.check_array(X, ensure_min_samples=2, **ANY_VALUES), copy=False
            )
        if frame.empty:
            raise InputError(f"X has the shape {frame.shape}, so there is nothing to select from.")
        self._check_columns(X if isinstance(X, pd.DataFrame) else frame, reset=True)
        return frame

    def _check_columns(self, X: pd.DataFrame, reset: bool) -> None:
        if MODERN:
            validation.validate_data(self, X, reset=reset, skip_check_array=True)
        else:
            self._check_feature_names(X, reset=reset)
            self._check_n_features(X, reset=reset)

    def _take(self, found: dict[str, Any], names: list[str]) -> None:
        self.results_ = table_of(found["table"])
        self.sets_ = [
            FeatureSet(one["members"], one["lead"], one["pValue"], one["weights"])
            for one in found["sets"]
        ]
        self.report_ = Report(found["text"], found["page"])
        self.notes_: list[str] = found["notes"]
        self.doubts_: list[str] = found["doubts"]
        self.settings_: dict[str, str] = found["settings"]
        members = [name for one in self.sets_ for name in one.members]
        kept = {"selected": found["selected"], "leads": found["leads"], "sets": members}
        self._masks = {key: pd.Index(names).isin(some) for key, some in kept.items()}
        if self.doubts_:
            warnings.warn(found["headline"], DoubtWarning, stacklevel=3)

    def transform(self, X: ArrayLike | pd.DataFrame) -> Any:
        """Keep the columns that were found. A data frame stays one, with its types."""
        validation.check_is_fitted(self)
        if self.sets_ and not self.support_.any():
            message = 'No feature is selected on its own; support="leads" keeps one of each set.'
            warnings.warn(message, stacklevel=2)
        if not isinstance(X, pd.DataFrame):
            return super().transform(X)
        self._check_columns(X, reset=False)
        if not self.sets_:
            warnings.warn("No features were selected; the selector's notes_ say why.", stacklevel=2)
        return X.loc[:, self.support_]

    @property
    def support_(self) -> NDArray[np.bool_]:
        """Whether each column of X is kept. It follows ``support`` without a refit."""
        validation.check_is_fitted(self)
        return self._masks[self.support]

    def _get_support_mask(self) -> NDArray[np.bool_]:
        return self.support_

    def __sklearn_is_fitted__(self) -> bool:
        """Say whether a fit has come to its end."""
        return hasattr(self, "_masks")

    def __sklearn_tags__(self) -> Any:
        """Say that y is needed and that values may be missing."""
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = tags.target_tags.required = True
        tags.transformer_tags.preserves_dtype = ["float64", "float32"]
        return tags

    def _more_tags(self) -> dict[str, bool]:
        return {"allow_nan": True, "requires_y": True}
