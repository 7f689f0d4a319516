# Vans of one size serve the customers from a depot at 0, 0. After a van's last customer, next is 0.
vehicles decimals=1
data east[Customer], north[Customer], crates[Customer]
capacity = 100
km(a, b) = sqrt((east[a] - (b ? east[b] : 0))^2 + (north[a] - (b ? north[b] : 0))^2)
next[Customer] 0..size(Customer)
carried[c in Customer] crates[c]..capacity
hard(alldiff_except(next, 0))
for a, b in Customer: hard(implies(next[a] == b, carried[b] >= carried[a] + crates[b]))
minimize sum(km(c, next[c]) + km(c, 0) * all(next[a] != c for a in Customer) for c in Customer)
