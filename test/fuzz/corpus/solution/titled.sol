best so far
# cost: 1
k 3
x +1
y 0.0
x 2
