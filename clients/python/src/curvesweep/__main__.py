"""Runs the package's programs from a shell, as in ``python -m curvesweep worker --nats nats://head:4222``."""

import os
import subprocess
import sys

from ._programs import find_program


def main() -> None:
    if len(sys.argv) < 2 or sys.argv[1] not in ("coordinator", "worker"):
        print("usage: python -m curvesweep coordinator|worker [ARGUMENT...]", file=sys.stderr)
        sys.exit(2)
    command = [find_program(sys.argv[1]), *sys.argv[2:]]
    if os.name == "nt":  # where exec would return to the shell at once
        sys.exit(subprocess.call(command))
    os.execv(command[0], command)


if __name__ == "__main__":
    main()
