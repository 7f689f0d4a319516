# Each value has the narrowest type that its range proves.
# RUN: cpc -O0 --emit-ir %s | FileCheck %s
# CHECK: cpir version 1
types
x 0..127

x < 5
# CHECK: bool = lt p0, 5
x - 127
# CHECK: i8 = sub p0, 127
x + 1
# CHECK: i16 = add
x * 259
# CHECK: i32 = mul
x * 20000000
# CHECK: i64 = mul
x * 1e15
# CHECK: real = mul
int(x / 2)
# CHECK: real = div p0, 2
# CHECK-NEXT: i8 = int %0
