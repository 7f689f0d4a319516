# The number must exist.
# RUN: rm -f %t.wcsp
# RUN: %{status} 1 cpc -O0 %s -o %t.wcsp 2>&1 | FileCheck %s
# RUN: %{status} 1 cpc -O2 %s -o %t.wcsp 2>&1 | FileCheck %s
# RUN: %{status} 1 cpc --engine=jit %s -o %t.wcsp 2>&1 | FileCheck %s
# RUN: test ! -e %t.wcsp
p
a 0 1
shared(a)
a defined by 2
# CHECK: :[[@LINE-1]]:{{[0-9]+}}: error: there is no shared formula 2
