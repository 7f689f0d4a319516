# Tables: defaults, forbidden costs, constants and repeated variables in the scope.
# RUN: cpc -O0 %s | gawk -f %{inputs}/costs.awk | FileCheck %s --match-full-lines
tables 100
x 5 -1 7
y 1 0
k 3

x 4
-1 0
# CHECK: [0] 4 0 4
y x -1
# Rows come in any order, between comments and blank lines.
0 7 2

1	5   1 # the first tuple
# CHECK-NEXT: [1 0] 1 X X X X 2
x y 0
5 1 -9
7 0 100
7 1 99
# CHECK-NEXT: [0 1] X 0 0 0 99 X
x y 6
# CHECK-NEXT: [0 1] 6 6 6 6 6 6
x y x 1
5 0 5 8
5 1 7 9
# CHECK-NEXT: [0 1] 1 8 1 1 1 1
y k 2
1 3 5
0 4 6
# CHECK-NEXT: [1] 5 2
k 2
3 11
# CHECK-NEXT: [] 11
