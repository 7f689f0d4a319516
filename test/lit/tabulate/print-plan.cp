# --print-plan shows each formula's axes, stages, guards and engines, and changes no output.
# RUN: cpc -w --print-plan --engine=interp %s 2> %t.plan | cmp - <(cpc -w %s)
# RUN: FileCheck %s < %t.plan
# RUN: cpc -w --print-plan --engine=jit --check %s 2>&1 | grep 'stage 0: axes a (100); .* jit'
p
a 0..99
b 0..99
c 0..99
wide 0..99999
quarter 0 15 30 45
bit 0 1
x 1..5000
y 1..5000
z 1..5000
hard(a + 2 * b + c * c <= 50)
# CHECK: print-plan.cp:[[@LINE-1]]: search 1000000 tuples for those that are not forbidden
# CHECK-NEXT: stage 0: axes a (100); 100 lanes, {{.*}} runs: 1, interp
# CHECK-NEXT: guard, passes 51.0%: {{.*}}a
# CHECK-NEXT: stage 1: axes b (100);
# CHECK: stage 2: axes c (100);
a * b
# CHECK: print-plan.cp:[[@LINE-1]]: compute all 10000 tuples
# CHECK-NEXT: stage 0: axes a (100); 100 lanes
hard(a + 2 * b == c * c)
# CHECK: print-plan.cp:[[@LINE-1]]: search
# CHECK-NEXT: solve an equation: index c,
hard(sqrt(x * x + y * y) == z)
# CHECK: print-plan.cp:[[@LINE-1]]: search
# CHECK-NEXT: solve an equation: index z, and look up each key that passes a sieve
# CHECK-NEXT: sieve, passes {{.*}}%: a bit for each y, modulo
hard(x / 2 + y / 3 == z * z * 0.1)
# CHECK: print-plan.cp:[[@LINE-1]]: search
# CHECK-NEXT: solve an equation
hard(1 / x + 1 / y == 1 / z)
# CHECK: print-plan.cp:[[@LINE-1]]: search
# CHECK-NEXT: solve an equation
hard(x * y == z * (x + y))
# CHECK: print-plan.cp:[[@LINE-1]]: search
# CHECK-NEXT: solve an equation: index z
hard((x * x * 7 + y * y * 13) % 1000003 == 5)
# CHECK: print-plan.cp:[[@LINE-1]]: search
# CHECK-NEXT: solve an equation
max(0, 3 - abs(x * x % 5003 - y * y % 4999))
# CHECK: print-plan.cp:[[@LINE-1]]: search
# CHECK-NEXT: solve an equation
hard(a != 0 && b != 0 && x / a == y / b)
# CHECK: print-plan.cp:[[@LINE-1]]: search
# CHECK-NEXT: solve an equation
hard((quarter == 0 && bit == 1) || (quarter == 30 && bit == 0))
# CHECK: print-plan.cp:[[@LINE-1]]: compute all 8 tuples, as a truth table
hard(quarter / 15 * a < wide % 7)
# CHECK: print-plan.cp:[[@LINE-1]]: {{search|compute}}
# CHECK: axes (quarter / 15) (4)
hard(wide < a)
# CHECK: print-plan.cp:[[@LINE-1]]: search
# CHECK: wide.64 (64)
