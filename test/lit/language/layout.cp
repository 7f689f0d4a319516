# -O0 writes one function a line, scopes by first appearance, and values in their written order.
# RUN: cpc -O0 %s | FileCheck %s --match-full-lines --strict-whitespace
layout
a 3 1 2
k 7
b 0 1

soft(4, b < a - 1)
k
hard(a != 1)

# UB is 1 + 4 + 7.
#      CHECK:layout 2 3 3 12
# CHECK-NEXT:3 2
# CHECK-NEXT:2 1 0 0 3
# CHECK-NEXT:0 1 4
# CHECK-NEXT:1 1 4
# CHECK-NEXT:1 2 4
# CHECK-NEXT:0 7 0
# CHECK-NEXT:1 0 0 1
# CHECK-NEXT:1 12
#  CHECK-NOT:{{.}}
