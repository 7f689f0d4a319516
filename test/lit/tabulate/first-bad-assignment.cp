# An error names the first bad assignment in tuple order, with pruning and with threads.
# RUN: for flags in "--engine=interp -j1" "--engine=jit -j4" "-O0 -j3" -O3; do \
# RUN:   not cpc $flags %s 2>&1 | FileCheck %s --implicit-check-not=error: --implicit-check-not=warning: || exit 1; done
p
a 0..99
b 99..0
c 0..99
d 0..99

a + b + c + d < 390 ? 0 : 0.5
# CHECK: :[[@LINE-1]]:1: error: a=93 b=99 c=99 d=99 gives 0.5
(c * 7 + b * 3 + a) % 101 == 100 && c > 49 ? sqrt(-1) : 1
# CHECK: :[[@LINE-1]]:1: error: c=50 b=99 a=59 gives NaN
