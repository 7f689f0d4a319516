# x -1 opens a table; x - 1 is a formula.
# RUN: %{inputs}/finds.sh optimum 9 %s
# RUN: %{inputs}/finds.sh solutions 1 %s
p
x 5 6
x -1
6 4
x - 1
