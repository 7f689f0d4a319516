# Every operator, with its precedence and grouping, gives the same costs on both engines.
# RUN: cpc -O0 --engine=interp -w %s | gawk -f %{inputs}/costs.awk | FileCheck %s --match-full-lines
# RUN: cpc -O0 --engine=jit -w %s | gawk -f %{inputs}/costs.awk | FileCheck %s --match-full-lines
operators
x -2 0 1 3

10 + x
# CHECK: [0] 8 10 11 13
10 - x - 1
# CHECK-NEXT: [0] 11 9 8 6
10 + 2 * x
# CHECK-NEXT: [0] 6 10 12 16
(10 + x) * 2
# CHECK-NEXT: [0] 16 20 22 26
(x + 2) / 4 * 8
# CHECK-NEXT: [0] 0 4 6 10
120 / (x + 3) / 5
# CHECK-NEXT: [0] 24 8 6 4
5 + (x - 3) % 3
# CHECK-NEXT: [0] 3 5 3 5
5 + (x + 7) % -4
# CHECK-NEXT: [0] 6 8 5 7
2 * ((x + 4) % 1.5)
# CHECK-NEXT: [0] 1 2 1 2
20 + -x^2
# CHECK-NEXT: [0] 16 20 19 11
x ** 2
# CHECK-NEXT: [0] 4 0 1 9
2^x^2
# CHECK-NEXT: [0] 16 1 2 512
8 * 2^-x
# CHECK-NEXT: [0] 32 8 4 1
5 - -x + +1
# CHECK-NEXT: [0] 4 6 7 9
!x + 1
# CHECK-NEXT: [0] 1 2 1 1
!!x
# CHECK-NEXT: [0] 1 0 1 1
(x < 1) + 2 * (x <= 1) + 4 * (x > 0) + 8 * (x >= 0)
# CHECK-NEXT: [0] 3 11 14 12
(x == 1) + 2 * (x != 0)
# CHECK-NEXT: [0] 2 0 3 2
x + 1 > 2 * x
# CHECK-NEXT: [0] 1 1 0 0
-1 < x < 1
# CHECK-NEXT: [0] 1 0 0 0
x && 0.5
# CHECK-NEXT: [0] 1 0 1 1
x == 0 || x > 0 && x < 2
# CHECK-NEXT: [0] 0 1 1 0
x < 0 || x > 2 ? 7 : 8
# CHECK-NEXT: [0] 7 8 8 7
x < 0 ? 1 : x < 1 ? 2 : x < 2 ? 3 : 4
# CHECK-NEXT: [0] 1 2 3 4
x ? x > 0 ? 5 : 6 : 7
# CHECK-NEXT: [0] 6 7 5 5
(.5 + 0.5) * 1e3 + 25E-1 * 2 + 010 + x
# CHECK-NEXT: [0] 1013 1015 1016 1018
