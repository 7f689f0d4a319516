# Formulas that are equal up to renaming are one; other literals or domains keep them apart.
# RUN: cpc --passes=remove-singletons,fold,share-formulas --emit-ir %s | FileCheck %s
p
two 2
a 1 2 3
b 1 2 3
c 1 2 3
d 3 2 1

# CHECK: formula f0(p0: [[D:d[0-9]]], p1: [[D]]) shared {
soft(2, a < b)
# CHECK: apply f0(a, b)
soft(2, c < a)
# CHECK-NEXT: apply f0(c, a)
soft(two, b < c)
# CHECK-NEXT: apply f0(b, c)
soft(1 + 1, b < a)
# CHECK-NEXT: apply f0(b, a)
soft(3, a < b)
# CHECK-NEXT: apply f1(a, b)
soft(2, a < d)
# CHECK-NEXT: apply f2(a, d)
