# The default is the most frequent cost, and among equals the first to reach that count.
# RUN: cpc -O0 --engine=interp %s | FileCheck %s --match-full-lines
# RUN: cpc -O0 --engine=jit -j3 %s | FileCheck %s --match-full-lines
p 100
x 0..3
y 0..4
a 0..199
b 0..199

x == 0 || x == 3 ? 5 : 7
# CHECK: 1 0 7 2
x % 2 ? 7 : 5
# CHECK: 1 0 5 2
9 - x
# CHECK: 1 0 9 3
# Forbidden tuples count as one cost.
y < 2 ? 1 : -y
# CHECK: 1 1 100 2
# Ties between pruned blocks.
a < 50 || a >= 150 ? 3 + 0 * b : 4
# CHECK: 2 2 3 4 20000
# A majority of one, which no sample shows.
(a + b) % 2 || a + b == 398 ? 6 : 8
# CHECK: 2 2 3 6 19999
