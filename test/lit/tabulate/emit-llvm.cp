# Kernels use vectors of the narrowest lanes, and no fast or fused arithmetic.
# RUN: cpc --emit-llvm %s | FileCheck %s --implicit-check-not=fast --implicit-check-not=contract \
# RUN:   --implicit-check-not=fmuladd
p
x 0..59
y 0..59

hard((x + y) % 7 != 3)
# CHECK-LABEL: define {{.*}} @f0.
# CHECK: add {{.*}}<{{[0-9]+}} x i8>
int(sqrt(x * 0.3 * y + 1))
# CHECK-LABEL: define {{.*}} @f1.
# CHECK: fmul <{{[0-9]+}} x double>
# CHECK: fadd <{{[0-9]+}} x double>
