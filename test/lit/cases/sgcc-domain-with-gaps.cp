# Values become indices by look-up.
# RUN: %{inputs}/finds.sh optimum 60 %s
p 1000
a 10 20 30
b 10 20 30
c 10 20 30
a b c -1 sgcc dec -1 3 10 0 0 20 3 3 30 0 0
a + b + c
