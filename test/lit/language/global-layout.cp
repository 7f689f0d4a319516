# Globals are written with indices for values and variables, and UB for a hard cost.
# RUN: cpc -O0 %s | FileCheck %s --match-full-lines
layout 99
k 1
a 10 30 20
b 10 30 20
x 5..9
y 2..6

a b -1 salldiff var -1
# CHECK: 2 0 1 -1 salldiff var 99
a b -1 sgcc dec 3 2 20 0 1 10 1 2
# CHECK-NEXT: 2 0 1 -1 sgcc dec 3 2 2 0 1 0 1 2
a b -1 ssame 4 1 1 b a
# CHECK-NEXT: 2 0 1 -1 ssame 4 1 1 1 0
a b -1 sregular edit 2 1 1 0 1 0 1 0 30 0
# CHECK-NEXT: 2 0 1 -1 sregular edit 2 1 1 0 1 0 1 0 1 0
# With indices i = x - 5 and j = y - 2, x >= y + 1 is i >= j - 2.
x y -1 >= 1 0
# CHECK-NEXT: 2 2 3 -1 >= -2 0
