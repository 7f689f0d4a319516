# Large ranges become intervals, unless they or the variables joined to them have another use.
# RUN: cpc --passes=tabulate,choose-intervals --emit-ir %s | FileCheck %s --match-full-lines
p 10
a 0..20000
b 0..20000
c 0..20000
d 0..20000
e 0..20000
small 0..9

a b -1 disj 5 5 -1
# CHECK: var a: d0 interval
# CHECK-NEXT: var b: d0 interval
c d -1 >= 0 0
d % 3
# CHECK-NEXT: var c: d0
# CHECK-NEXT: var d: d0
e small -1 >= 0 0
# CHECK-NEXT: var e: d0
# CHECK-NEXT: var small: d1
