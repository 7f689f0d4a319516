#!/usr/bin/env bash
# Follows the README from a clone of the last commit, installs, and uses the result without it.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

git clone --quiet "file://$(git -C "$here" rev-parse --show-toplevel)" "$scratch/clone"
"$scratch/clone/tools/scripts/build.sh"
cmake --install "$scratch/clone/build" --prefix "$scratch/prefix"
rm -rf "$scratch/clone"
bash "$here/check-prefix.sh" "$scratch/prefix"
