"""Writes tables as the program's FrameFormat reads them."""

import json
import struct
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ._program import InputError

MAGIC = b"\x89EKF"
ALIGNMENT = 64  # bytes; the numbers start on a cache line
EXACT = 2**53  # a longer whole number is an identifier, which a double would round
NUMBERS = {"floating", "integer", "mixed-integer-float", "decimal", "boolean", "empty"}


def write(
    path: Path, matrix: pd.DataFrame, names: Sequence[str], others: Mapping[str, "pd.Series[Any]"]
) -> Path:
    """Write a matrix's columns under some names, and further columns after them."""
    levels: dict[str, list[str]] = {}
    numbers = _matrix(matrix, names, levels)
    rest = [_numbers(name, values, levels) for name, values in others.items()]
    dtypes = [*zip(names, matrix.dtypes, strict=True), *((n, v.dtype) for n, v in others.items())]
    by_row = not numbers.flags.f_contiguous
    header = {
        "rows": len(matrix),
        "firstRow": 0,
        "names": [*names, *others],
        "width": len(names),
        "type": numbers.dtype.str,
        "byRow": by_row,
        "levels": levels,
        "declared": [name for name, dtype in dtypes if isinstance(dtype, pd.CategoricalDtype)],
    }
    text = json.dumps(header).encode()
    text += b" " * (-(len(MAGIC) + struct.calcsize("<i") + len(text)) % ALIGNMENT)
    with path.open("wb") as out:
        out.write(MAGIC + struct.pack("<i", len(text)) + text)
        out.write(np.ascontiguousarray(numbers if by_row else numbers.T).data)
        for column in rest:
            out.write(column.astype("<f8").tobytes())
    return path


def _is_plain(dtype: object) -> bool:
    return isinstance(dtype, np.dtype) and dtype.kind in "fiub" and dtype.itemsize <= 8


def _matrix(
    frame: pd.DataFrame, names: Sequence[str], levels: dict[str, list[str]]
) -> NDArray[Any]:
    """Return the cells in their own type if they share one, and else as doubles."""
    kinds = set(frame.dtypes)
    if len(kinds) == 1 and all(_is_plain(kind) for kind in kinds):
        return frame.to_numpy()
    plain = np.array([_is_plain(dtype) for dtype in frame.dtypes])
    numbers = np.empty(frame.shape, order="F")
    numbers[:, plain] = frame.loc[:, plain].to_numpy(float)
    for j in np.flatnonzero(~plain | (numbers.max(axis=0) >= EXACT)).tolist():
        numbers[:, j] = _numbers(names[j], frame.iloc[:, j], levels)
    return numbers


def _numbers(name: str, values: "pd.Series[Any]", levels: dict[str, list[str]]) -> NDArray[Any]:
    """Return a column's numbers, or its places among the labels that are added to the levels."""
    kind = pd.api.types.infer_dtype(values.dropna())
    if kind.startswith("timedelta"):
        return pd.to_timedelta(values).dt.total_seconds().to_numpy()
    if kind == "complex":
        raise InputError(f"Column '{name}' holds complex numbers.")
    if kind.startswith("mixed") or kind in NUMBERS:
        try:
            numbers: NDArray[Any] = values.to_numpy(float, na_value=np.nan)
        except (TypeError, ValueError) as error:
            advice = "correct it, or make it a category"
            message = f"Column '{name}' mixes kinds of value ({error}); {advice}."
            raise (TypeError if isinstance(error, TypeError) else InputError)(message) from None
        if kind != "integer" or not (np.abs(numbers) >= EXACT).any():
            return numbers
    codes, labels = pd.factorize(values, sort=kind == "categorical")
    levels[name] = [label_of(label) for label in labels]
    return np.where(codes < 0, np.nan, codes)


def label_of(level: object) -> str:
    """Return a level as text."""
    return level.decode(errors="replace") if isinstance(level, bytes) else str(level)
