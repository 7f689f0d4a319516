# A single = is a mistake.
# RUN: rm -f %t.wcsp
# RUN: %{status} 1 cpc -O0 %s -o %t.wcsp 2>&1 | FileCheck %s
# RUN: %{status} 1 cpc -O2 %s -o %t.wcsp 2>&1 | FileCheck %s
# RUN: %{status} 1 cpc --engine=jit %s -o %t.wcsp 2>&1 | FileCheck %s
# RUN: test ! -e %t.wcsp
p
x 1 2
hard(x = 1)
# CHECK: :[[@LINE-1]]:{{[0-9]+}}: error: '=' assigns, {{.*}} did you mean '=='?
