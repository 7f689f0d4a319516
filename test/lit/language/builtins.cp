# Every built-in function gives the same costs on both engines.
# RUN: cpc -O0 --engine=interp %s | gawk -f %{inputs}/costs.awk | FileCheck %s --match-full-lines
# RUN: cpc -O0 --engine=jit %s | gawk -f %{inputs}/costs.awk | FileCheck %s --match-full-lines
builtins
x -2 0 1 3
f 16 253 254 408 409 478 651 652
g 11 12 21 23 110 1012

hard(x > 0)
# CHECK: [0] X X 0 0
hard (x > 0) + 5
# CHECK-NEXT: [0] 4 4 5 5
soft(7, x)
# CHECK-NEXT: [0] 0 7 0 0
alldiff(x, 1, 3)
# CHECK-NEXT: [0] 1 1 0 0
alldiff(x)
# CHECK-NEXT: [0] 1 1 1 1
alldiff(10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 0, x)
# CHECK-NEXT: [0] 1 0 1 1
5 + min(x, 2, -x + 1)
# CHECK-NEXT: [0] 3 5 5 3
max(x, -x, 1)
# CHECK-NEXT: [0] 2 1 1 3
abs(x - 1)
# CHECK-NEXT: [0] 3 1 0 2
5 + int(x * 0.75)
# CHECK-NEXT: [0] 4 5 5 7
int(1000 * sqrt(x + 3))
# CHECK-NEXT: [0] 1000 1732 2000 2449
int(1000 * exp(x))
# CHECK-NEXT: [0] 135 1000 2718 20085
int(1000 * log(x + 3))
# CHECK-NEXT: [0] 0 1098 1386 1791
1000 + int(1000 * sin(x))
# CHECK-NEXT: [0] 91 1000 1841 1141
1000 + int(1000 * cos(x))
# CHECK-NEXT: [0] 584 2000 1540 11
int(1000 * atan2(1, x))
# CHECK-NEXT: [0] 2677 1570 785 321
implies(x >= 0, x == 1)
# CHECK-NEXT: [0] 1 0 1 0
equiv(x, x > 0)
# CHECK-NEXT: [0] 0 1 1 1
obj(x + 2)
# CHECK-NEXT: [0] 0 2 3 5
celar(f)
# CHECK-NEXT: [1] 254 491 16 170 647 240 889 414
low(g, 12)
# CHECK-NEXT: [2] 1 1 0 2 1 10
high(g, 12)
# CHECK-NEXT: [2] 1 2 0 3 10 12
high(g, 2)
# CHECK-NEXT: [2] 1 2 0 0 0 0
