# Tabs and trailing comments.
# RUN: %{inputs}/finds.sh optimum 2 %s
p 10 # bound
x	1	2 # values
x + 1e0 # cost
