# Values are doubles, evaluation is total, and a result becomes a cost by fixed rules.
# RUN: cpc -O0 -w --engine=interp %s | gawk -f %{inputs}/costs.awk | FileCheck %s --match-full-lines
# RUN: cpc -O2 -w --engine=jit %s | gawk -f %{inputs}/costs.awk | FileCheck %s --match-full-lines
doubles 1000
x 0 1 2

# 0.1 + 0.2 is not 0.3, and a sum is not regrouped.
x + (0.1 + 0.2 * x == 0.3)
# CHECK: [0] 0 1 2
(x + 1e16) - 1e16
# CHECK-NEXT: [0] 0 0 2
# Fused, 0.1 * 10 - 1 would not be 0.
0.1 * (10 * x) - x == 0 ? x : 9
# CHECK-NEXT: [0] 0 1 2
2 / x
# CHECK-NEXT: [0] X 2 1
-log(x / 2) > 1e308
# CHECK-NEXT: [0] 1 0 0
(1 % x < 9) + 2 * (1 % x >= 0) + 4 * (1 % x == 1 % x) + 8 * (1 % x != 1 % x)
# CHECK-NEXT: [0] 8 7 7
# NaN is true.
1 % x ? 3 : 4
# CHECK-NEXT: [0] 3 4 3
# min and max give their second argument unless the comparison holds.
min(1 % x, 5)
# CHECK-NEXT: [0] 5 0 1
x - 1e-7
# CHECK-NEXT: [0] 0 1 2
x - 0.5 * (x == 0)
# CHECK-NEXT: [0] X 1 2
998 + x
# CHECK-NEXT: [0] 998 999 X
x * 1000.5
# CHECK-NEXT: [0] 0 X X
x * 1e300
# CHECK-NEXT: [0] 0 X X
ub - x
# CHECK-NEXT: [0] X 999 998
