"""Runs the coordinator, and turns its logs and exit codes into Python's warnings and errors."""

import json
import subprocess
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import IO

from ._display import Display
from ._errors import InputError, SweepError, warn
from ._flags import Flags, command_words, environment
from ._programs import find_program
from ._wording import Wording

DONE, BAD_USAGE, GIVEN_UP, STOPPED = 0, 2, 3, 130


@dataclass
class Outcome:
    code: int = DONE
    screen: str = ""
    errors: list[str] = field(default_factory=list)

    def check(self) -> None:
        if self.code == BAD_USAGE:
            raise InputError(self.reason())
        if self.code != DONE:
            raise SweepError(self.reason())

    def reason(self) -> str:
        # A crash goes on for pages after its cause.
        return "\n".join(self.errors[:5]) or f"the coordinator ended with status {self.code}"


@dataclass(frozen=True)
class Coordinator:
    """scratch is a folder for the files that go to the program and come back."""

    scratch: Path
    verbose: bool = False

    def converse(self, words: Sequence[str], flags: Flags) -> Outcome:
        """Run a command whose output is for people, and pass on its logs as they come."""
        listener = _Listener(Wording(self.scratch), Display(self.verbose))
        try:
            with _started(words, flags, subprocess.PIPE) as process:
                for stream, line in _lines(process):
                    if stream is process.stdout:
                        listener.screen_line(line)
                    else:
                        listener.log_line(line)
                listener.outcome.code = process.wait()
        finally:
            listener.display.clear()
        return listener.outcome

    def tabulate(self, words: Sequence[str], flags: Flags, table: Path, warns: bool) -> Outcome:
        """Run a command whose output is a table, and write that to a file."""
        listener = _Listener(Wording(self.scratch), Display(False))
        with table.open("wb") as output, _started(words, flags, output) as process:
            for _, line in _lines(process):
                listener.log_line(line, warns)
            listener.outcome.code = process.wait()
        return listener.outcome


class _Listener:
    def __init__(self, wording: Wording, display: Display) -> None:
        self.wording, self.display, self.outcome = wording, display, Outcome()

    def screen_line(self, line: str) -> None:
        # The invitation to workers ends a line after their command. It is needed now, and its token must not be kept.
        invited = "worker --nats " in self.outcome.screen
        self.outcome.screen += line
        if invited:
            self.display.announce(self.wording(self.outcome.screen).rstrip())
            self.outcome.screen = ""

    def log_line(self, line: str, warns: bool = True) -> None:
        try:
            entry = dict(json.loads(line))
        except (TypeError, ValueError):
            self.outcome.errors.append(line.rstrip())
            return
        level, message = entry.get("level"), self.wording(entry.get("message", ""))
        details = ", ".join(f"{key}: {entry[key]}" for key in entry if key not in ("level", "time", "message"))
        described = f"{message} ({details})" if details else message
        if "share_done" in entry:
            self.display.progress(message)
        elif level in ("info", "debug"):
            self.display.note(described)
        elif level != "warn":
            self.outcome.errors.append(described)
        elif warns and not message.startswith("stopped early"):  # the caller says that, with the folder
            self.display.clear()
            warn(described)


@contextmanager
def _started(words: Sequence[str], flags: Flags, stdout: int | IO[bytes]) -> Iterator[subprocess.Popen[bytes]]:
    """However the block is left, the program has ended by then, and has had the time to save its work."""
    command = [find_program("coordinator"), *words, *command_words(flags), "--log-format=json"]
    try:
        process = subprocess.Popen(
            command, stdin=subprocess.DEVNULL, stdout=stdout, stderr=subprocess.PIPE, env=environment(flags))
    except OSError as error:
        raise SweepError(f"cannot start {command[0]} ({error}): install the wheel for this system") from error
    try:
        yield process
    finally:
        try:
            # Not SIGINT: a terminal has sent one already, and a second would end the program at once.
            process.terminate()
            process.wait()
        finally:
            process.kill()  # after a second interrupt
            process.wait()


def _lines(process: subprocess.Popen[bytes]) -> Iterator[tuple[IO[bytes], str]]:
    """Give the lines of both pipes as they come. Threads drain them, so that the program never blocks on one."""
    queue: SimpleQueue[tuple[IO[bytes], str] | None] = SimpleQueue()

    def drain(stream: IO[bytes]) -> None:
        with stream:
            for line in stream:
                queue.put((stream, line.decode(errors="replace")))
        queue.put(None)

    streams = [stream for stream in (process.stdout, process.stderr) if stream is not None]
    for stream in streams:
        threading.Thread(target=drain, args=(stream,), daemon=True).start()
    open_streams = len(streams)
    while open_streams:
        try:
            item = queue.get(timeout=0.2)  # an endless wait would miss interrupts on Windows and from other threads
        except Empty:
            continue
        if item is None:
            open_streams -= 1
        else:
            yield item
