# Any name is a variable, and a name is a call only before a bracket.
# RUN: cpc -O0 %s | gawk -f %{inputs}/costs.awk | FileCheck %s --match-full-lines
names
in 1 2
hard 3 4
_x9 5 6
shared 7 8
e1 0 9

in
# CHECK: [0] 1 2
hard(hard == 3)
# CHECK-NEXT: [1] 0 X
_x9+1
# CHECK-NEXT: [2] 6 7
shared * 2
# CHECK-NEXT: [3] 14 16
1e1 + e1
# CHECK-NEXT: [4] 10 19
42
# CHECK-NEXT: [] 42
