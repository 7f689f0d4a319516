#!/bin/sh
# finds.sh optimum|solutions EXPECTED CPC-ARGUMENT...
# Passes if the model compiles without a warning and toulbar2 finds EXPECTED (a number, or "none"),
# at several levels and on both engines.
what=$1 expected=$2
shift 2
file=$(mktemp --suffix=.wcsp) || exit 1
trap 'rm -f "$file"' EXIT
for flags in "-O0 --engine=interp" "-O2 --engine=jit" -O3; do
  # shellcheck disable=SC2086
  cpc -Werror $flags "$@" -o "$file" || exit 1
  if [ "$what" = optimum ]; then
    found=$(toulbar2 "$file" | sed -n 's/^Optimum: \([0-9]*\).*/\1/p; s/^No solution.*/none/p')
  else
    found=$(toulbar2 "$file" -a | sed -n 's/^Number of solutions *: = *//p')
  fi
  if [ "$found" != "$expected" ]; then
    echo "with $flags: $what '$found', expected $expected" >&2
    exit 1
  fi
done
