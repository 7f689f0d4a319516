# The shortest round trip, as each stop's successor.
routing decimals=1
data east[Stop], north[Stop]
km(a, b) = sqrt((east[a] - east[b])^2 + (north[a] - north[b])^2)
next[Stop] Stop
hard(circuit(next))
minimize sum(km(s, next[s]) for s in Stop)
