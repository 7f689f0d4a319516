"""Runs a command that may not make memory executable. Fails where the kernel cannot forbid that."""
import ctypes
import os
import sys

PR_SET_MDWE, REFUSE_EXEC_GAIN = 65, 1
if ctypes.CDLL(None).prctl(PR_SET_MDWE, *map(ctypes.c_ulong, (REFUSE_EXEC_GAIN, 0, 0, 0))) != 0:
    sys.exit(1)
os.execvp(sys.argv[1], sys.argv[1:])
