# Constants and pinned variables leave formulas and tables; other variables stay.
# RUN: cpc --passes=remove-singletons -D pinned=6 --emit-ir %s | FileCheck %s
p
k 3
pinned 5 6
x 1 2

x * k + pinned
# CHECK: formula f0(p0: d{{[0-9]}}) {
# CHECK-NEXT: %0: i8 = mul p0, 3
# CHECK-NEXT: %1: i8 = add %0, 6
pinned x 0
5 1 8
6 2 9
# CHECK: table t0(2) default 0 {
# CHECK-NEXT: 1 -> 9
# CHECK-NEXT: }
# CHECK: apply f0(x)
# CHECK-NEXT: apply t0(x)
