# A variable is declared before its use.
# RUN: rm -f %t.wcsp
# RUN: %{status} 1 cpc -O0 %s -o %t.wcsp 2>&1 | FileCheck %s
# RUN: %{status} 1 cpc -O2 %s -o %t.wcsp 2>&1 | FileCheck %s
# RUN: %{status} 1 cpc --engine=jit %s -o %t.wcsp 2>&1 | FileCheck %s
# RUN: test ! -e %t.wcsp
p
queen1 1 2
hard(queen1 != quen1)
# CHECK: :[[@LINE-1]]:{{[0-9]+}}: error: 'quen1' is not declared
