# A reuse carries the shared default cost.
# RUN: %{inputs}/finds.sh optimum 5 %s
p
a 0 1
b 0 1
c 0 1
d 0 1
e 0 1
shared(soft(5, a+b+c+d == 4))
b c d e defined by 1
hard(e == 0)
