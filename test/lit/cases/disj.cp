# Two tasks do not overlap.
# RUN: %{inputs}/finds.sh optimum 4 %s
p 100
x 1 2 3 4 5
y 1 2 3 4 5
x y -1 disj 3 2 -1
x + y
