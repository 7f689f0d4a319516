# ub is the header's bound.
# RUN: %{inputs}/finds.sh solutions 1 %s
p 50
x 1 2
soft(ub, x == 1)
