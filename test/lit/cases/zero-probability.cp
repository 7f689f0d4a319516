# An infinite cost is forbidden.
# RUN: %{inputs}/finds.sh optimum 693 %s
# RUN: %{inputs}/finds.sh solutions 1 %s
p
x 0 1
int(-log(x/2)*1000)
