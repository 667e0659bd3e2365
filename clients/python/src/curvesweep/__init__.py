"""Cluster curves that contain outliers: ``CurveSweep().fit(X).labels_``."""

from ._errors import InputError, SweepError, SweepInterrupted, SweepWarning
from ._estimator import CurveSweep

__all__ = ["CurveSweep", "InputError", "SweepError", "SweepInterrupted", "SweepWarning"]
