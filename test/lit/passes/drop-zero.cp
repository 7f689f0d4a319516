# Functions that always cost 0 go; a constant cost and a global stay.
# RUN: cpc --passes=fold,drop-zero --emit-ir %s | FileCheck %s --implicit-check-not=apply
p
a 0 1
b 0 1
c 0 1
d 0 1

hard(a < 5)
a 0
b 7
0 0
1 0
c 0
1 1
# CHECK: apply t0(c)
d 3
# CHECK-NEXT: apply t1(d)
a b -1 salldiff var 1
# CHECK-NEXT: global salldiff(a, b)
