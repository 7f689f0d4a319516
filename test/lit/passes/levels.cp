# -O0 translates, -O1 simplifies, -O2 shares and -O3 reformulates, with one UB and one optimum.
# RUN: cpc -O0 %s | FileCheck %s --check-prefix=O0 --match-full-lines
# RUN: cpc -O1 %s | FileCheck %s --check-prefix=O1 --match-full-lines
# RUN: cpc -O2 %s | FileCheck %s --check-prefix=O2 --match-full-lines
# RUN: cpc -O2 %s > %t && cpc %s | cmp - %t
# RUN: %{inputs}/finds.sh optimum 0 %s
p 10
a 0 1 2
b 0 1 2

hard(a < 5)
7 * a + 0 * b
7 * b

# O0: p 2 3 3 10
# O0: 1 0 0 0
# O0-NEXT: 2 0 1 0 6
# O0: 2 2 14

# O1: p 2 3 2 10
# O1: 1 0 0 2
# O1-NEXT: 1 7
# O1-NEXT: 2 10
# O1-NEXT: 1 1 0 2

# O2: p 2 3 2 10
# O2: -1 0 0 2
# O2: 1 1 0 -1
