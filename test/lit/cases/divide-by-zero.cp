# An unguarded zero divisor compiles, with a warning.
# RUN: cpc --check %s 2>&1 | FileCheck %s
# RUN: %{inputs}/finds.sh solutions 2 -w %s
p
x 2 4
y 0 1 2
hard(x/y == 2)
# CHECK: :[[@LINE-1]]:{{[0-9]+}}: warning: this divisor can be zero
