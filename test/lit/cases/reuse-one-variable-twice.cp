# A name may fill two parameters.
# RUN: %{inputs}/finds.sh optimum 5 %s
p
a 0 1
b 0 1
shared(soft(5, a < b))
a a defined by 1
