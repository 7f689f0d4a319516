# --stats gives the time of each stage, and the tuples, bytes and engine of each line.
# RUN: cpc --stats --engine=jit %s 2>&1 > %t.wcsp | FileCheck %s -DENGINE=jit
# RUN: cpc --stats --engine=interp %s 2>&1 > /dev/null | FileCheck %s -DENGINE=interp
# RUN: cpc %s | cmp - %t.wcsp
# CHECK: {{^}}read {{[0-9.]+$}}
# CHECK: {{^}}tabulate {{[0-9.]+$}}
# CHECK: {{^}}write {{[0-9.]+$}}
# CHECK: {{^}}total {{[0-9.]+$}}
# CHECK: ms tuples written bytes engine line
p
x 0..9
y 0..9

# A head line of 11 bytes, and 10 tuples of 6.
hard(x != y)
# CHECK-NEXT: {{[0-9.]+}} 100 10 71 [[ENGINE]] {{.*}}stats.cp:[[@LINE-1]]
