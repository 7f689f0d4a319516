# ctest runs these tests. By hand: lit.py -sv -D bin=build/bin test/lit
import os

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
