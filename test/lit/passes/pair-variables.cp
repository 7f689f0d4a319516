# Coordinates that always come together get one variable, and their conditions become binary.
# RUN: cpc --passes=pair-variables --emit-ir %s | FileCheck %s
# CHECK-COUNT-3: var place_{{[0-9]}}:
# CHECK-NOT: apply {{.*,.*,}}
# RUN: %{inputs}/assignments.sh 6 -O0 %s > %t
# RUN: %{inputs}/assignments.sh 6 -O3 %s | diff - %t
p
x1 0..2
y1 0..2
x2 0..2
y2 0..2
x3 0..2
y3 0..2
hard(x1 + 2 <= x2 || x2 + 2 <= x1 || y1 + 2 <= y2 || y2 + 2 <= y1)
hard(x1 + 2 <= x3 || x3 + 2 <= x1 || y1 + 2 <= y3 || y3 + 2 <= y1)
hard(x2 + 2 <= x3 || x3 + 2 <= x2 || y2 + 2 <= y3 || y3 + 2 <= y2)
