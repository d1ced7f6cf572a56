"""What an analysis gives back."""

import html
import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

TYPES: dict[str, Any] = {
    "name": object,
    "selected": bool,
    "direction": "Int64",
    "level": object,
    "role": object,
    "members": object,
    "set": "Int64",
    "set_lead": object,
    "found_in": object,
}


class DoubtWarning(UserWarning):
    """A check found a reason why the error rate may not hold for this table."""


class FeatureSet(NamedTuple):
    """One finding: at least one of these columns matters.

    The lead has the most evidence and stands first. The weights are the members' shares of it.
    """

    members: list[str]
    lead: str
    p_value: float | None
    weights: list[float]


@dataclass(frozen=True)
class Report:
    """The result for a reader: a web page in a notebook, and a table where it is printed."""

    text: str = field(repr=False)
    page: str = field(repr=False)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the page, which needs no other file."""
        Path(path).write_text(self.page, encoding="utf-8")

    def __repr__(self) -> str:
        """Return the table that the command line prints."""
        return self.text

    def _repr_html_(self) -> str:
        # A frame keeps the page's styles and the notebook's apart.
        return (
            '<iframe title="eknockoff report" sandbox="allow-scripts" '
            f'style="width:100%;height:48rem;border:0" srcdoc="{html.escape(self.page)}"></iframe>'
        )


def table_of(columns: Mapping[str, list[Any]]) -> pd.DataFrame:
    """Return the program's table; a column has its type even if every cell is missing."""
    types = {name: TYPES.get(name.split(":")[0], float) for name in columns}
    return pd.DataFrame(columns).astype(types)
