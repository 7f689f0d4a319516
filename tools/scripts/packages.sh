#!/usr/bin/env bash
# packages.sh GROUP...: installs what is missing of the Debian packages for build, test or lint.
set -euo pipefail

packages=()
for group in "$@"; do
  case $group in
    build) packages+=(cmake g++ ninja-build lld-19 llvm-19-dev libbz2-dev libcli11-dev liblzma-dev libminizip-dev
      libpugixml-dev libzstd-dev zlib1g-dev toulbar2) ;;
    test) packages+=(bzip2 doctest-dev dpkg-dev file gawk git llvm-19-tools mawk procps python3 time xz-utils
      python3-numpy python3-openpyxl python3-pandas python3-pip python3-pytest python3-setuptools python3-wheel
      python3-xlsxwriter) ;;
    lint) packages+=(clang-format-19 clang-tidy-19 flake8 mypy shellcheck) ;;
    sanitize) packages+=(clang-19 libclang-rt-19-dev) ;;
    *) echo "usage: $0 [build] [test] [lint] [sanitize]" >&2; exit 2 ;;
  esac
done

missing=()
for package in "${packages[@]}"; do
  [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || missing+=("$package")
done
((${#missing[@]})) || exit 0

as_root=()
((EUID == 0)) || as_root=(sudo)
"${as_root[@]}" apt-get update
"${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends "${missing[@]}"
