# Constants and what ranges decide are folded; what would change a double's value is not.
# RUN: cpc -w --passes=fold --emit-ir %s | FileCheck %s
p
x 0..9
y 20..29

x + (2 + 3) * 4
# CHECK-LABEL: formula f0(
# CHECK-NEXT: %0: i8 = add {{p0, 20|20, p0}}
# CHECK-NEXT: ret %0
x < y ? 7 : x
# CHECK-LABEL: formula f1(
# CHECK-NEXT: ret 7
abs(x) * 1 + 0
# CHECK-LABEL: formula f2(
# CHECK-NEXT: ret p0

# 0 times infinity is NaN.
0 * (1 / x) != 0
# CHECK-LABEL: formula f3(
# CHECK: real = div 1, p0
# CHECK: real = mul
x + 0.1 + 0.2 > 5
# CHECK-LABEL: formula f4(
# CHECK: real = add {{.*}}0.1
# CHECK: real = add {{.*}}0.2
x + 12 < y
# CHECK-LABEL: formula f5(
# CHECK: bool = lt
