# Tasks in order, which share crews of several trades, ending as early as can be.
project
data crew[Trade], days[Task], needs[Task, Trade], after[Task]
start[Task] 0..sum(days)
end[t in Task] = start[t] + days[t]
for t in Task, earlier in after[t]: hard(end[earlier] <= start[t])
for r in Trade: hard(cumulative(start, days, needs[Task, r], crew[r]))
minimize max(end)
