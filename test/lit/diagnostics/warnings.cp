# Each warning leaves the model compiled; -w hides them, and -Werror fails on them.
# RUN: cpc %s -o %t.wcsp 2>&1 | FileCheck %s -DKIND=warning --implicit-check-not=error: --implicit-check-not=warning:
# RUN: cpc -w %s 2>&1 > %t.quiet | count 0
# RUN: cmp %t.wcsp %t.quiet
# RUN: rm %t.wcsp
# RUN: %{status} 1 cpc -Werror %s -o %t.wcsp 2>&1 | FileCheck %s -DKIND=error
# RUN: test ! -e %t.wcsp
p
x 0 1 2 1
# CHECK: :[[@LINE-1]]:9: [[KIND]]: the value 1 is repeated in this domain
y 1 2
y 3 4
# CHECK: :[[@LINE-1]]:1: [[KIND]]: 'y' is already declared; the first declaration stands
k 5
k 6 7
# CHECK: :[[@LINE-1]]:1: [[KIND]]: 'k' is already declared
soft(1, 0 < x < y)
# CHECK: :[[@LINE-1]]:15: [[KIND]]: comparisons do not chain
soft(1, (0 < x) < y)
hard(y / (x - 1) > 0)
# CHECK: :[[@LINE-1]]:10: [[KIND]]: this divisor can be zero
hard(y % x != 1)
# CHECK: :[[@LINE-1]]:10: [[KIND]]: this divisor can be zero
(x ? 2 / x : 0) + (x && 2 / x) + (!x || 2 / x) + 2 / y + (1 / (2 * x - 1) > 0)
x 0
7 1
# CHECK: :[[@LINE-1]]:1: [[KIND]]: 7 is not in the domain of 'x'; the tuple is skipped
1 1
1 2
# CHECK: :[[@LINE-1]]:1: [[KIND]]: this tuple is listed twice; its last cost stands
hard(x + y > 4)
# CHECK: :[[@LINE-1]]:1: [[KIND]]: this function forbids every tuple
x y -1 wsum hard 9 == 2
# CHECK: :[[@LINE-1]]:8: [[KIND]]: 'wsum' is passed through {{.*}} the domain of 'y' is not 0..n-1
# CHECK: :[[@LINE-2]]:8: [[KIND]]: 'wsum' is passed through {{.*}} give a UB in the header
