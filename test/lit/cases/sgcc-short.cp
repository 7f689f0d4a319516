# Two triples announced, one given.
# RUN: rm -f %t.wcsp
# RUN: %{status} 1 cpc -O0 %s -o %t.wcsp 2>&1 | FileCheck %s
# RUN: %{status} 1 cpc -O2 %s -o %t.wcsp 2>&1 | FileCheck %s
# RUN: %{status} 1 cpc --engine=jit %s -o %t.wcsp 2>&1 | FileCheck %s
# RUN: test ! -e %t.wcsp
p
a 0 1
b 0 1
c 0 1
d 0 1
a b c d -1 sgcc var 1 2 1 0 2
# CHECK: :[[@LINE-1]]:{{[0-9]+}}: error: 'sgcc' is cut short
