"""interrupt.py PATTERN COMMAND...: sends SIGINT to a command once a file matches PATTERN.

Then prints the status that a shell would give.
"""

import glob
import signal
import subprocess
import sys
import time

signal.signal(signal.SIGINT, signal.default_int_handler)
with subprocess.Popen(sys.argv[2:]) as child:
    while child.poll() is None and not glob.glob(sys.argv[1]):
        time.sleep(0.01)
    # Whoever made the file gets a moment to note it for removal.
    time.sleep(0.05)
    child.send_signal(signal.SIGINT)
print("status", child.returncode if child.returncode >= 0 else 128 - child.returncode)
