# Two lists are permutations of each other.
# RUN: %{inputs}/finds.sh solutions 6 %s
p 1
a 0 1
b 0 1
c 0 1
d 0 1
a b c d -1 ssame -1 2 2 a b c d
