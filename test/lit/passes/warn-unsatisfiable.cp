# A table that forbids every tuple draws a warning; one allowed tuple is enough to avoid it.
# RUN: cpc --passes=tabulate,warn-unsatisfiable --emit-ir %s 2>&1 > /dev/null | FileCheck %s --implicit-check-not=error: --implicit-check-not=warning:
p 10
x 0 1

hard(x > 1)
# CHECK: :[[@LINE-1]]:1: warning: this function forbids every tuple
x 0
0 -1
1 10
# CHECK: :[[@LINE-3]]:1: warning: this function forbids every tuple
x + 10
# CHECK: :[[@LINE-1]]:1: warning: this function forbids every tuple
x + 9
x -1
1 0
