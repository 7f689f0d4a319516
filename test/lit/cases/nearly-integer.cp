# Rounding noise is not a fraction.
# RUN: %{inputs}/finds.sh optimum 3 %s
p
x 1 2
(0.1+0.2)*10*x
