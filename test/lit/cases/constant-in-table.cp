# A constant selects rows and leaves the scope.
# RUN: %{inputs}/finds.sh optimum 4 %s
p
k 3
x 1 2
k x 9
3 2 4
2 1 0
