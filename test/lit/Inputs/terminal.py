"""terminal.py COMMAND...: runs a command on a pseudo-terminal, and prints ESC for each escape."""

import os
import pty
import sys


def read(descriptor):
    return os.read(descriptor, 4096).replace(b"\x1b", b"ESC")


pty.spawn(sys.argv[1:], read)
