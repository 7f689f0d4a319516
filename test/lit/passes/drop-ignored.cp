# A variable leaves the scope of a function whose cost it never changes, and only then.
# RUN: cpc --passes=fold,drop-ignored --emit-ir %s | FileCheck %s --check-prefixes=CHECK,EARLY
# RUN: cpc --passes=tabulate,drop-ignored --emit-ir %s | FileCheck %s --check-prefixes=CHECK,LATE
p
x 0 1
y 0 1

0 * x + y
# CHECK: apply {{[ft][0-9]}}(y)
x y 0
1 0 5
1 1 5
# CHECK-NEXT: apply t{{[0-9]}}(x)
x y 0
1 0 5
1 1 6
# CHECK-NEXT: apply t{{[0-9]}}(x, y)
# Only its table shows that this ignores y.
(2 * y + x) % 2
# EARLY-NEXT: apply f1(y, x)
# LATE-NEXT: apply t{{[0-9]}}(x)
