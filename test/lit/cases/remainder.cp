# The remainder takes the dividend's sign; int truncates toward zero.
# RUN: %{inputs}/finds.sh optimum 7 %s
p
x -7 7
10 + x%3 + int(x/3)
