#!/bin/bash
# assignments.sh N CPC-ARGUMENT...
# Prints each solution that toulbar2 finds, sorted: the first N value indices, then the cost.
set -eo pipefail
variables=$1
shift
file=$(mktemp --suffix=.wcsp)
trap 'rm -f "$file"' EXIT
cpc "$@" -o "$file"
toulbar2 "$file" -a -s | gawk -F '[(): ]+' -v n="$variables" '
  $2 == "solution" { for (i = 1; i <= n; i++) printf "%s ", $(3 + i); print "costs", $3; found = 1 }
  END { exit !found }' | LC_ALL=C sort
