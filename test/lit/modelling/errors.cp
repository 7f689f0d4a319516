# Each mistake is reported once, with the bindings, and with the place that explains it.
# RUN: not cpc %s 2>&1 | FileCheck %s --implicit-check-not=error:
p
Site = {Lyon, Paris}
Day = {mon, tue}
x[Site, Day] 0..3
w = [3, 1, 4]
for s in Site, d in Day: x[d, s]
# CHECK: :[[@LINE-1]]:28: error: this is a label of Day, but 'x' is indexed here by Site; are the indices swapped? (with s = Lyon, d = mon)
for i in 1..9: w[i]
# CHECK: :[[@LINE-1]]:18: error: this index is 4, but 'w' is indexed here by 1..3 (with i = 4)
w[x[Paris, tue]]
# CHECK: :[[@LINE-1]]:3: error: this index is 0 when x[Paris,tue]=0, but
x[Lyom, mon]
# CHECK: :[[@LINE-1]]:3: error: 'Lyom' is not declared; did you mean 'Lyon'?
for w in 1..0: 1
# CHECK: :[[@LINE-1]]:5: error: the index 'w' would hide a declared name
for s in Site if x[s, mon]: 1
# CHECK: :[[@LINE-1]]:18: error: the condition of an 'if' must be constant
y[i in 1..2] i..1
# CHECK: :[[@LINE-1]]:14: error: this domain is empty (with i = 2)
y[1] + y[2]
min(w[i] for i in 2..1)
# CHECK: :[[@LINE-1]]:1: error: 'min' of nothing has no value
minimize hard(x[Lyon, mon])
# CHECK: :[[@LINE-1]]:10: error: 'hard' cannot be in an objective
x[Lyon]
# CHECK: :[[@LINE-1]]:1: error: 'x' takes 2 indices, not 1
for i in 3: 1
# CHECK: :[[@LINE-1]]:10: error: expected a set, such as '1..n' or '{2, 3}', but '3' is a number; did you mean '1..3'?
v[Day] = [1, 2, 3]
# CHECK: :[[@LINE-1]]:10: error: 'v' needs a list of 2 here, and this has 3
door mon Lyon
# CHECK: :[[@LINE-1]]:6: error: labels must be all new, or all of one set
for i in 1..10^6, j in 1..i: x[Lyon, mon] * j
# CHECK: :[[@LINE-1]]:24: error: this statement has about {{.*}} raise --max-bindings
