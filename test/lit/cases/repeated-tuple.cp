# The last cost of a tuple stands, also when it is the default.
# RUN: cpc --check %s 2>&1 | FileCheck %s
# RUN: %{inputs}/finds.sh optimum 0 -w %s
p
x 1 2
x 0
2 9
1 5
1 0
# CHECK: :[[@LINE-1]]:{{[0-9]+}}: warning: this tuple is listed twice
