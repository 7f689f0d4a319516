# A hint looks like a warning. -w hides it, -Werror leaves it alone, and -Werror=hints fails on it.
# RUN: cpc -Werror --check %s 2>&1 | FileCheck %s -DKIND=warning --implicit-check-not=warning:
# RUN: %{status} 1 cpc -Werror -Werror=hints --check %s 2>&1 | FileCheck %s -DKIND=error
# RUN: cpc -w -Werror=hints --check %s 2>&1 | count 0
# RUN: for model in %{examples}/*.cp; do cpc -O3 -Werror=hints --check $model || exit 1; done
p
x 0..3
y 0..3
wide 0..999
other 0..999
five 5
never -1
-(4*x + 5*y)
# CHECK: :[[@LINE-1]]:1: [[KIND]]: x=3 y=0 gives -12, and a negative cost forbids; add a constant {{.*}} [hint]
2*x - 3*y
# CHECK: :[[@LINE-1]]:1: [[KIND]]: x=0 y=3 gives -9, and a negative cost forbids
wide - other + 998
# CHECK: :[[@LINE-1]]:1: [[KIND]]: wide=0 other=999 gives -1
x + y >= 4
# CHECK: :[[@LINE-1]]:1: [[KIND]]: a bare condition costs 1 when it is true; write 'hard(...)'
alldiff(x, y, wide)
# CHECK: :[[@LINE-1]]:1: [[KIND]]: a bare condition
soft(x < y, 5)
# CHECK: :[[@LINE-1]]:1: [[KIND]]: 'soft' takes the cost first
soft(x < y, five)
# CHECK: :[[@LINE-1]]:1: [[KIND]]: 'soft' takes the cost first
hard(x > 1) + 5
# CHECK: :[[@LINE-1]]:1: [[KIND]]: 'hard' is only the number -1 here, {{.*}} x=0 gives 4; put 'hard(...)' on a line
  + 3 * y
# CHECK: :[[@LINE-1]]:3: [[KIND]]: this line is a cost of its own, and does not continue the one before

# These are meant.
u 0..3
v 0..3
5 * (u == v)
obj(u == v)
u > v ? u - v : -1
soft(never, u != 2) * 2
u*u - 2*u*v + v*v
hard(u > 0) + hard(v > 0)
10 * hard(u > 0) + v
v * hard(u > 0)
v ? hard(u > 0) : 3
soft(u == 1, v > 0)
-log(u == 3 ? 1 : 0)
-u + 3
early 0..9
late 0..9
hard(early < late)
late - early - 1
