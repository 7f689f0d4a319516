#!/usr/bin/env bash
# package.sh BUILD: makes the .deb, unpacks it elsewhere, and uses it.
set -euo pipefail
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

cpack --config "$1/CPackConfig.cmake" -B "$scratch"
[[ $(dpkg-deb --field "$scratch"/cpc_*.deb Depends) != *llvm* ]]
dpkg-deb --extract "$scratch"/cpc_*.deb "$scratch/root"
bash "$(dirname "$0")/check-prefix.sh" "$scratch/root/usr"
