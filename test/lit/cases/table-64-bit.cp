# Table costs and UB keep all 64 bits.
# RUN: %{inputs}/finds.sh optimum 400000000000000000 %s
p 500000000000000000
x 1 2
x -1
2 400000000000000000
