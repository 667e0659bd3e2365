"""The folder of a sweep: the user's own, or a temporary one that is kept only if there is work to resume."""

import json
import shutil
import tempfile
from collections.abc import Collection, Mapping
from pathlib import Path

from ._errors import warn

STORE = "sweep.db"
_GIVEN = "python-arguments.json"


class Folder:
    def __init__(self, out: str | None) -> None:
        self.temporary = out is None
        self.path = Path(tempfile.mkdtemp(prefix="curvesweep-") if out is None else out).absolute()

    def can_resume(self) -> bool:
        return (self.path / STORE).exists()

    def keep(self) -> str:
        """Keep the work so far, and say how to go on with it."""
        self.temporary = False
        return f"The work so far is in {self.path}. To go on, fit the same data again with out={str(self.path)!r}"

    def release(self) -> None:
        if self.temporary:
            shutil.rmtree(self.path, ignore_errors=True)

    def note_arguments(self, given: Collection[str]) -> None:
        """Warn of arguments that were taken away since an earlier fit, since the folder goes on using them."""
        record, summary = self.path / _GIVEN, self.path / "summary.json"
        if not summary.exists():
            return
        in_force: Mapping[str, str] = json.loads(summary.read_bytes())["options"]
        earlier: list[str] = json.loads(record.read_bytes()) if record.exists() else []
        values = {name: in_force.get(name.replace("_", "-"), "false") for name in sorted({*earlier, *given})}
        remembered = {name: value for name, value in values.items() if value != "false"}
        record.write_text(json.dumps(list(remembered)))
        if kept := [f"`{name}` ({value})" for name, value in remembered.items() if name not in given]:
            warn(f"{self.path} remembers {', '.join(kept)} from an earlier fit, and this fit did the same. "
                 "To use the defaults, give another `out`")
