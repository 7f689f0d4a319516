#!/usr/bin/env bash
# test.sh [release|asan|tsan] [CMAKE FLAG...]: installs packages, builds, and runs the tests.
set -euo pipefail
cd "$(dirname "$0")/../.."
preset=${1:-release}

tools/scripts/packages.sh build test
[[ $preset == release ]] || tools/scripts/packages.sh sanitize
cmake --preset "$preset" -DCPC_BUILD_TESTS=ON "${@:2}"
cmake --build --preset "$preset" -j "$(nproc)"
ctest --preset "$preset"
