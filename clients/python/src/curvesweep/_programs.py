"""Finds the Go programs."""

import os
import shutil
from pathlib import Path

from ._errors import SweepError


def find_program(name: str) -> str:
    """Give the path of coordinator or worker: the package's own, unless a variable names another."""
    variable = f"CURVESWEEP_{name.upper()}"
    if chosen := os.environ.get(variable):
        if found := shutil.which(chosen):
            return found
        raise SweepError(f"{variable} is {chosen!r}, which is not a program: correct the variable, or unset it")
    bundled = Path(__file__).parent / "bin" / (f"{name}.exe" if os.name == "nt" else name)
    if not bundled.is_file():
        raise SweepError(f"this copy of curvesweep lacks its {name}: install it with pip, or set {variable} to one")
    return str(bundled)
