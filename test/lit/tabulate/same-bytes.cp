# The engine and the number of threads never change the output.
# RUN: for level in 0 2; do \
# RUN:   cpc -O$level --engine=interp -j1 %s -o %t.wcsp || exit 1; \
# RUN:   for flags in "--engine=interp -j3" "--engine=jit -j1" "--engine=jit -j4" ""; do \
# RUN:     cpc -O$level $flags %s | cmp - %t.wcsp || exit 1; done; done
p 100000
a 0..36
b -20..20
c 66..40
d 1 3 9 27 81 243 70000
e 0..8

hard((a * 31 + b * 17 + c * d + e) % 97 != 5)
int(100 * sqrt((a - c)^2 + b^2) + 10 * cos(c / 5) + 10)
soft(a + 1, d * d * c % 11 < e)
b ? abs(int(d / b)) : ub
max(a, b, e) * (c % 2) + min(d, 300)
