# --remarks says by line what -O3 did, or why it left a large formula whole, and nothing else.
# RUN: cpc -O3 -w --remarks --emit-ir %s 2>&1 >/dev/null | FileCheck %s --implicit-check-not=remark:
# RUN: cpc -O3 -w --emit-ir %s 2>&1 >/dev/null | count 0
# RUN: cpc -O2 -w --remarks --emit-ir %s 2>&1 >/dev/null | count 0
p
a 0..9
b 0..9
c 0..9
d 0..9
e 0..9

hard(a < b || b < c)
hard(a != 1 || b != 2 || c != 3 || d != 4)
hard(alldiff(a, b, c))
# CHECK: :[[@LINE-1]]:1: remark: split into 3 functions {{.*}} became binary tables, which solve faster
a + b + c + d
# CHECK: :[[@LINE-1]]:1: remark: split into 4 functions of at most 1 variable
hard(a + b + c + d == 8)
# CHECK: :[[@LINE-1]]:1: remark: cut into 2 {{.*}} a sum became a chain of tables, since it has at most 9 states
max(a, b, c, d, e)
# CHECK: :[[@LINE-1]]:1: remark: cut into {{.*}} a long 'max' became a variable
hard(sqrt(a + b) * sqrt(c + d) < 7.5 * log(e + a + 2))
# CHECK: :[[@LINE-1]]:1: remark: cut into
hard(sqrt(a + 0.5 * b) + sqrt(c + 0.3 * d) < log(e + 0.7 * a + 2))
# CHECK: :[[@LINE-1]]:1: remark: left whole, because {{.*}}sqrt{{.*}} not integers; scale them
