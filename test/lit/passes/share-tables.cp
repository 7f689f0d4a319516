# Equal tables are one, wherever they came from, and are written once from -O2 on.
# RUN: cpc --passes=tabulate,share-tables --emit-ir %s | FileCheck %s
# RUN: cpc -O2 %s | FileCheck %s --check-prefix=O2 --match-full-lines
# RUN: cpc -O1 %s | not grep '^-'
p 9
a 0 1
b 0 1
c 5 6
d 0 1 2

hard(a < b)
# CHECK: apply [[T:t[0-9]]](a, b)
# O2: -2 0 1 9 1
# O2-NEXT: 0 1 0
hard(b - c == -6)
# CHECK-NEXT: apply [[T]](b, c)
# O2-NEXT: 2 1 2 9 -1
a c -1
0 6 0
# CHECK-NEXT: apply [[T]](a, c)
# O2-NEXT: 2 0 2 9 -1
a d -1
0 1 0
# CHECK-NOT: apply [[T]]
# O2-NEXT: 2 0 3 9 1
b a -1
0 1 1
# O2: 2 1 0 9 1
