# Power groups to the right and binds tighter than a sign.
# RUN: %{inputs}/finds.sh optimum 1103 %s
p
x 2 3
hard(x == 3)
600 + -x^2 + 2^x^2
