#!/usr/bin/env bash
# package.sh BUILD: makes the .deb, unpacks it elsewhere, and uses it.
set -euo pipefail
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

cpack --config "$1/CPackConfig.cmake" -B "$scratch"
[[ $(dpkg-deb --field "$scratch"/cpc_*.deb Depends) != *llvm* ]]
dpkg-deb --extract "$scratch"/cpc_*.deb "$scratch/root"
bash "$(dirname "$0")/check-prefix.sh" "$scratch/root/usr"

# Debian's Python is led to a package under /usr/local.
if site=$(/usr/bin/python3 -c 'import site; print(*site.getsitepackages(), sep="\n")' | grep -m 1 '^/usr/local/'); then
  DESTDIR=$scratch/staged cmake --install "$1" --prefix /usr/local
  [[ -f $scratch/staged$(<"$scratch/staged$site/cpc.pth")/cpc/__init__.py ]]
fi
