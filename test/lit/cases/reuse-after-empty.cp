# Shared functions that toulbar2 would not number.
# RUN: %{inputs}/finds.sh optimum 9 %s
p
k 3
a 0 1
b 0 1
c 0 1
d 0 1
shared(k)
shared(hard(a+b+c+d >= 0))
shared(a + 1)
shared(2 - a)
b defined by 3
c defined by 4
a defined by 3
b b b b defined by 2
hard(a == 0)
