"""Turns a selector's arguments and data into the program's options and files."""

import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from . import _frame
from ._program import InputError

# Arguments that name a column of X, or give a value for each row.
BY_ROW = ("event", "exposure", "cluster", "time", "weights", "environment")
# Arguments that list columns of X, by name or position.
LISTS = ("adjust", "exclude", "categorical", "keep")
ROW_NAMES = "(row names)"


class Request:
    """The files and options of one analysis, in a folder of its own."""

    def __init__(
        self, frame: pd.DataFrame, names: Sequence[str], options: Mapping[str, Any], folder: Path
    ) -> None:
        self.frame = frame
        self.names = list(names)
        self.options = dict(options)
        self.folder = folder
        self.others: dict[str, pd.Series[Any]] = {}

    def write(self, y: Any) -> Path:
        """Write the files, complete the options, and return the table's path."""
        options = self.options
        self._add_target(y)
        for key in BY_ROW:
            if options[key] is not None and np.ndim(options[key]) > 0:
                values = self._series(key, options[key])
                options[key] = self._column_of(values) or self._add(key, values)
            elif options[key] is not None:
                options[key] = self._columns(key, options[key])
        for key in LISTS:
            options[key] = self._columns(key, options[key])
        groups = options["feature_groups"] or {}
        if not isinstance(groups, Mapping) or any("=" in str(name) for name in groups):
            raise InputError("`feature_groups` must map names without '=' to lists of columns.")
        options["feature_groups"] = {
            str(name): self._columns("feature_groups", own) for name, own in groups.items()
        }
        if isinstance(options["order"], Iterable) and not isinstance(options["order"], str):
            options["order"] = ",".join(map(_frame.label_of, options["order"]))
        for key in ("kinship", "covariance", "knockoffs"):
            if options[key] is not None and not isinstance(options[key], str | os.PathLike):
                options[key] = self._write_matrix(key, options[key])
        return _frame.write(self.folder / "X", self.frame, self.names, self.others)

    def _add_target(self, y: Any) -> None:
        fields = getattr(getattr(y, "dtype", None), "names", None)
        if fields:
            if [y.dtype[name].kind == "b" for name in fields] != [True, False]:
                raise InputError("A structured `y` needs two fields: the event, then the time.")
            self.options["event"] = pd.Series(y[fields[0]], name=fields[0])
            y = pd.Series(y[fields[1]], name=fields[1])
        target = self._series("y", y)
        kinds = (self.options["task"], self.options["order"])
        if getattr(target.dtype, "ordered", False) and kinds in ((None, None), ("ordinal", None)):
            self.options["order"] = list(target.cat.remove_unused_categories().cat.categories)
        self.options["target"] = self._add("y", target)

    def _series(self, key: str, values: Any) -> "pd.Series[Any]":
        """Return one value for each row, by position."""
        if not isinstance(values, pd.Series | pd.DataFrame | pd.Categorical | list | np.ndarray):
            values = np.asarray(values)
        shape = np.shape(values)
        if shape not in ((len(self.frame),), (len(self.frame), 1)):
            raise InputError(
                f"`{key}` has the shape {shape}, but needs one value for each of the "
                f"{len(self.frame)} rows of X."
            )
        series = pd.DataFrame(values).iloc[:, 0]
        rows = self.frame.index
        labelled = self.frame.columns.inferred_type == "string" and isinstance(values, pd.Series)
        if labelled and not rows.equals(series.index) and set(rows) == set(series.index):
            message = f"`{key}` has the index of X in another order, but rows go by position."
            warnings.warn(message, stacklevel=2)
        return series

    def _column_of(self, values: "pd.Series[Any]") -> str | None:
        """Return the column of X that holds these very values, which must then be no feature."""
        alike = self.frame.iloc[0].astype(str) == str(values.iloc[0])
        for j in np.flatnonzero(alike | (np.array(self.names, object) == values.name)).tolist():
            if self.frame.iloc[:, j].set_axis(values.index).equals(values):
                return str(self.names[j])
        return None

    def _add(self, usual: str, values: "pd.Series[Any]") -> str:
        """Add a column under its own name or the usual one, made unlike those of X."""
        name = values.name if isinstance(values.name, str) and values.name.strip() else usual
        while name in self.others or name in self.names:
            name += "'"
        self.others[name] = values
        return name

    def _columns(self, key: str, given: Any) -> list[Any]:
        single = isinstance(given, str) or not isinstance(given, Iterable)
        items = [] if given is None else [given] if single else list(given)
        labels = self.frame.columns
        numbered = labels.inferred_type == "integer" and not labels.equals(
            pd.RangeIndex(len(labels))
        )
        for item in items:
            if isinstance(item, bool | np.bool_) or not isinstance(item, str | Integral):
                raise InputError(f"`{key}` takes the names or positions of columns, not {item}.")
            if isinstance(item, str) and item.isdigit() and item not in self.names:
                raise InputError(f"There is no column '{item}'; give a position as an integer.")
            if isinstance(item, Integral) and numbered:
                raise InputError(
                    f"In `{key}`, {item} could be a label or a position; "
                    "make the labels text with X.rename(columns=str)."
                )
            if isinstance(item, Integral) and not -len(self.names) <= int(item) < len(self.names):
                raise InputError(f"`{key}` has the position {item}, but X has no such column.")
        return [item if isinstance(item, str) else self.names[item] for item in items]

    def _write_matrix(self, key: str, given: Any) -> Path:
        matrix = pd.DataFrame(given)
        named = not isinstance(matrix.columns, pd.RangeIndex)
        names = [str(name) for name in matrix.columns]
        if key == "kinship" and named:
            self.options["exclude"].append(self._add(ROW_NAMES, pd.Series(self.frame.index.values)))
        elif key != "kinship" and not named:
            if len(names) != len(self.names):
                raise InputError(f"`{key}` has {len(names)} columns, but X has {len(self.names)}.")
            names = self.names
        return _frame.write(self.folder / key, matrix, names, {})
