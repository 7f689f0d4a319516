# The shortest round trip that starts at the depot.
routing decimals=1
data east[Stop], north[Stop]
km[a in Stop, b in Stop] = sqrt((east[a] - east[b])^2 + (north[a] - north[b])^2)
n = size(Stop)
visit[1..n] Stop
hard(visit[1] == depot && alldiff(visit))
minimize sum(km[visit[i], visit[i % n + 1]] for i in 1..n)
