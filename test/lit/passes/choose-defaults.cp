# A table's default becomes its most frequent cost, unless it is that already.
# RUN: cpc --passes=choose-defaults --emit-ir %s | FileCheck %s
p
x 0..3

x 9
0 4
1 4
3 4
# CHECK: table t0(4) default 4 {
# CHECK-NEXT: 2 -> 9
# CHECK-NEXT: }
x 9
0 4
# CHECK: table t1(4) default 9 {
# CHECK-NEXT: 0 -> 4
# CHECK-NEXT: }
