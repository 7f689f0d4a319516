#!/usr/bin/env bash
# Installs the packages that cpc needs, builds build/bin/cpc and cpc-sol, and compiles an example.
set -euo pipefail
cd "$(dirname "$0")/../.."

tools/scripts/packages.sh build
cmake --preset release -DCPC_BUILD_TESTS=OFF
cmake --build build -j "$(nproc)"
build/bin/cpc -O2 docs/examples/meetings.cp -o build/meetings.wcsp
echo "Compiled docs/examples/meetings.cp to build/meetings.wcsp"
