# --remarks says by line what -O3 did, or why it left a large formula whole.
# RUN: cpc -O3 -w --remarks --check %s 2>&1 | FileCheck %s
# RUN: cpc -O3 -w --check %s 2>&1 | count 0
# RUN: cpc -O2 -w --remarks --check %s 2>&1 | count 0
p
a 0..4
b 0..4
c 0..4
d 0..4

hard(alldiff(a, b, c))
# CHECK: :[[@LINE-1]]:1: remark: alldiff of 3 expressions turned into binary tables
a + b + c + d
# CHECK: :[[@LINE-1]]:1: remark: split into {{.*}} of at most 1 variable
hard(a + b + c + d == 8)
# CHECK: :[[@LINE-1]]:1: remark: sum turned into a chain of
hard(a * b * c * d != 6)
# CHECK: :[[@LINE-1]]:1: remark: left whole: it is not a sum
hard(a / 3 + b / 3 + c / 3 + d / 3 < 4)
# CHECK: :[[@LINE-1]]:1: remark: left whole: its terms are not provably integers
# CHECK: :[[@LINE-2]]:1: remark: merged with an earlier line's function
a * b * c * d - 2 * a * b
# CHECK: :[[@LINE-1]]:1: remark: not split: its terms can add up to a negative number
