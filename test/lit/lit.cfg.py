# ctest runs these tests. By hand: lit.py -sv -D bin=build/bin test/lit
import os
import subprocess
import sys

import lit.formats

config = globals()["config"]
params = globals()["lit_config"].params

binaries = os.path.abspath(params["bin"])
config.name = "cpc"
config.test_format = lit.formats.ShTest(execute_external=True)
config.suffixes = [".cp", ".cpir", ".test"]
config.excludes = ["Inputs"]
config.test_source_root = os.path.dirname(__file__)
config.test_exec_root = os.path.join(os.path.dirname(binaries), "lit")
config.environment["PATH"] = os.pathsep.join([binaries, params.get("llvm", "/usr/lib/llvm-19/bin"), os.environ["PATH"]])

root = os.path.dirname(os.path.dirname(config.test_source_root))
config.substitutions.append(("%{examples}", os.path.join(root, "docs", "examples")))
config.substitutions.append(("%{inputs}", os.path.join(config.test_source_root, "Inputs")))
# `%{status} 2 command` passes if the command exits with exactly that status.
config.substitutions.append(("%{status}", "sh -c '\"$@\"; test $? -eq $0'"))

# Sanitizers reserve terabytes of address space, so tests with `ulimit -v` cannot run under them.
if params.get("sanitize"):
    config.available_features.add("sanitizer")

# Some tests need toulbar2 1.3, which Debian does not have.
if os.environ.get("CPC_TOULBAR2_1_3"):
    config.available_features.add("toulbar2-1.3")
    config.substitutions.append(("%{toulbar2-1.3}", os.environ["CPC_TOULBAR2_1_3"]))

# Only kernels with PR_SET_MDWE can forbid executable memory.
deny = os.path.join(config.test_source_root, "Inputs", "deny-executable-memory.py")
if subprocess.run([sys.executable, deny, "true"]).returncode == 0:
    config.available_features.add("mdwe")

# Tests of permissions change user with setpriv.
if os.geteuid() == 0:
    config.available_features.add("root")
