#!/usr/bin/env bash
# Checks the format and runs the linters on all code. It needs build/, with the tests configured.
set -euo pipefail
cd "$(dirname "$0")/../.."

tools/scripts/packages.sh lint
git ls-files -z '*.cpp' '*.h' | xargs -0 clang-format-19 --dry-run -Werror
git ls-files -z '*.py' | xargs -0 flake8 --max-line-length 120
mypy --strict tools/python/cpc
git ls-files -z '*.sh' '*.bash' .ci/run | xargs -0 shellcheck
# The build's flags are GCC's; CMakeLists.txt says why Clang needs the second.
flags=(--extra-arg=-Wno-unknown-warning-option --extra-arg=-Wno-deprecated-declarations)
git ls-files -z '*.cpp' |
  xargs -0 -n 1 -P "$(nproc)" clang-tidy-19 -p build --quiet "${flags[@]}" 2>&1 |
  { grep -v ' warnings\? generated\.$' || true; }
