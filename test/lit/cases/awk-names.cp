# AWK's reserved words are ordinary names.
# RUN: %{inputs}/finds.sh optimum 5 %s
p
length 2 3
max 3 4
max(length, 1) + max
