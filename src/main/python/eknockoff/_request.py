"""Turns a selector's arguments and data into the program's options and files."""

import os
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
                options[key] = self._add(key, self._series(key, options[key]))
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
        if options["order"] is not None and not isinstance(options["order"], str):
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
        return pd.DataFrame(values).iloc[:, 0]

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
        for item in items:
            if isinstance(item, bool | np.bool_) or not isinstance(item, str | Integral):
                raise InputError(f"`{key}` takes the names or positions of columns, not {item}.")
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
