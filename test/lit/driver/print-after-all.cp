# --print-after-all shows the IR after each pass, in the order of --passes, and leaves the output alone.
# RUN: cpc --passes=fold,tabulate --print-after-all %s 2>&1 > %t.wcsp | FileCheck %s
# RUN: cpc --passes=fold,tabulate %s | cmp - %t.wcsp
p
x 0 1
x * (2 + 3)
# CHECK: # IR after fold
# CHECK-NEXT: cpir version 1
# CHECK: mul {{p0, 5|5, p0}}
# CHECK: # IR after tabulate
# CHECK: 1 -> 5
