# A guarded divisor is silent.
# RUN: %{inputs}/finds.sh solutions 2 %s
p
x 2 4
y 0 1 2
hard(y != 0 && x/y == 2)
