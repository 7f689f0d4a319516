# A hard global costs the final UB, however large.
# RUN: %{inputs}/finds.sh optimum none %s
p
a 1 2 3
b 1 2 3
c 1 2 3
d 1 2 3
a b c d -1 salldiff var -1
soft(20000000, a == 1)
