# No variable is left.
# RUN: %{inputs}/finds.sh optimum 11 %s
p
k 3
k*2
5
