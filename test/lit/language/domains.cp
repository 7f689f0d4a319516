# Ranges go up or down and mix with values, which are decimal and within 2^53.
# RUN: cpc -O0 %s | gawk -f %{inputs}/costs.awk | FileCheck %s --match-full-lines
domains
x 1..4
y 4..1
z 0 5..8 20
n -2..1
d 010 -07
k 3..3
big -9007199254740992 9007199254740992

x
# CHECK: [0] 1 2 3 4
y
# CHECK-NEXT: [1] 4 3 2 1
z
# CHECK-NEXT: [2] 0 5 6 7 8 20
n + 2
# CHECK-NEXT: [3] 0 1 2 3
d + 7
# CHECK-NEXT: [4] 17 0
k
# CHECK-NEXT: [] 3
big / 2^52 + 2
# CHECK-NEXT: [5] 0 4
