"""Shows what a running sweep is doing."""

import sys


class Display:
    """Writes to standard error. A terminal or a notebook gets one line of progress that is drawn over."""

    def __init__(self, verbose: bool) -> None:
        self._verbose = verbose
        self._redraws = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
        self._drawn = 0

    def progress(self, text: str) -> None:
        if self._verbose and self._redraws:
            print("\r" + text.ljust(self._drawn), end="", file=sys.stderr, flush=True)
            self._drawn = len(text)
        else:
            self.note(text)

    def note(self, text: str) -> None:
        if self._verbose:
            self.announce(text)

    def announce(self, text: str) -> None:
        """Show what the user must see even without verbose."""
        self.clear()
        print(text, file=sys.stderr, flush=True)

    def clear(self) -> None:
        if self._drawn:
            print("\r" + " " * self._drawn + "\r", end="", file=sys.stderr, flush=True)
            self._drawn = 0
