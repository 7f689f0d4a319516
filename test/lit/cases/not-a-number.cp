# NaN is an error.
# RUN: rm -f %t.wcsp
# RUN: %{status} 1 cpc -O0 %s -o %t.wcsp 2>&1 | FileCheck %s
# RUN: %{status} 1 cpc -O2 %s -o %t.wcsp 2>&1 | FileCheck %s
# RUN: %{status} 1 cpc --engine=jit %s -o %t.wcsp 2>&1 | FileCheck %s
# RUN: test ! -e %t.wcsp
p
x -1 1 4
sqrt(x)
# CHECK: :[[@LINE-1]]:{{[0-9]+}}: error: x=-1 gives NaN
