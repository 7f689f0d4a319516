# A tuple has one value per variable, then a cost.
# RUN: rm -f %t.wcsp
# RUN: %{status} 1 cpc -O0 %s -o %t.wcsp 2>&1 | FileCheck %s
# RUN: %{status} 1 cpc -O2 %s -o %t.wcsp 2>&1 | FileCheck %s
# RUN: %{status} 1 cpc --engine=jit %s -o %t.wcsp 2>&1 | FileCheck %s
# RUN: test ! -e %t.wcsp
p
x 1 2
y 1 2
x y 0
1 5
# CHECK: :[[@LINE-1]]:{{[0-9]+}}: error: a tuple of this table has 2 values and a cost
