#!/usr/bin/env bash
# check-prefix.sh PREFIX: uses an installed cpc as a user would, away from any checkout.
set -euxo pipefail
prefix=$1
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cp -r "$(dirname "$0")/client" "$scratch"
cd "$scratch"
PATH=$prefix/bin:$PATH
model=$prefix/share/doc/cpc/examples/meetings.cp

cpc --engine=jit -Werror "$model" -o meetings.wcsp
toulbar2 meetings.wcsp -s | cpc-sol "$model" - -o piped.sol
cpc-sol --solve "$model" | cmp - piped.sol
grep -qx '# cost: 6' piped.sol

# The Python package finds the tools of its own prefix.
PATH=/usr/bin:/bin PYTHONPATH=$prefix/lib/python3/dist-packages python3 -B -c \
  'import cpc, pathlib, sys; assert cpc.solve(pathlib.Path(sys.argv[1])).cost == 6' "$model"

cmake -S client -B built -G Ninja -DCMAKE_PREFIX_PATH="$prefix"
cmake --build built
built/client "$model" | cmp - meetings.wcsp
# Large enough that the library's own JIT runs.
printf 'p\na 1..99\nb 1..99\nc 1..99\nd 1..99\nhard((a * b + c) * d %% 9973 == 1)\n' >large.cp
built/client large.cp | cmp - <(cpc large.cp)

[[ $(cd "$prefix" && find include -type f) == include/cpc/cpc.h ]]
[[ $(readelf -d "$prefix"/bin/* "$(find "$prefix" -name libcpc.so)" | grep -ci llvm) == 0 ]]
[[ -s $prefix/share/vim/vimfiles/syntax/cp.vim ]]
# A slim system has no /usr/share/doc to take the notices from.
[[ ! -e /usr/share/doc/llvm-19-dev/copyright ]] || grep -q Apache "$prefix/share/doc/cpc/notices/llvm-19"

for tool in cpc cpc-sol; do
  # shellcheck source=/dev/null
  source "$prefix/share/bash-completion/completions/$tool"
  COMP_WORDS=("$tool" --engine j) COMP_CWORD=2
  _cpc "$tool"
  [[ ${COMPREPLY[*]} == jit ]]
  COMP_WORDS=("$tool" --) COMP_CWORD=1
  _cpc "$tool"
  ((${#COMPREPLY[@]} > 10))
  # Every long flag is in a man page.
  for flag in "${COMPREPLY[@]}"; do
    grep -qF -- "${flag//-/\\-}" "$prefix/share/man/man1/cpc.1" "$prefix/share/man/man1/$tool.1"
  done
done
