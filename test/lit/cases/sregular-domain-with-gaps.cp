# The automaton reads domain values: 30, then 10s.
# RUN: %{inputs}/finds.sh optimum 50 %s
p 1000
a 10 20 30
b 10 20 30
c 10 20 30
a b c -1 sregular var -1 2 1 0 1 1 2 0 30 1 1 10 1
a + b + c
