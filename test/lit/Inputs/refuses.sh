#!/bin/bash
# refuses.sh LIST CPC-ARGUMENT...
# Each line of LIST is "input | message". Passes if cpc, given each input on standard input (with \n
# for a line end), exits with 1 and prints that message.
list=$1
shift
while IFS= read -r line; do
  output=$(printf '%b\n' "${line%% | *}" | cpc --check "$@" - 2>&1)
  status=$?
  if [ $status != 1 ] || [[ $output != *"${line#* | }"* ]]; then
    printf '%s\nexit %s: %s\n' "$line" $status "$output" >&2
    failed=1
  fi
done <"$list"
exit "${failed:-0}"
