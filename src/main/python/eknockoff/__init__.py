"""Name the columns that really matter for a target, and bound the mistakes."""

from ._program import InputError
from ._results import DoubtWarning, FeatureSet, Report
from ._selector import KnockoffSelector

__all__ = ["DoubtWarning", "FeatureSet", "InputError", "KnockoffSelector", "Report"]
