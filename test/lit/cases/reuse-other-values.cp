# A reuse is the formula with other names.
# RUN: cpc --check %s 2>&1 | FileCheck %s
# RUN: %{inputs}/finds.sh optimum 5 -w %s
p
a 0 1
b 0 1
c 5 6
d 1 2
shared(soft(5, a < b))
c d defined by 1
# CHECK: :[[@LINE-1]]:{{[0-9]+}}: warning: this is the shared formula with these names put in
