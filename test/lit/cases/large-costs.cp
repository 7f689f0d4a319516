# Costs above 2^31 are written in full.
# RUN: %{inputs}/finds.sh optimum 3000000000 %s
p
x 1 2
x*3000000000
