# Tasks in order, one at a time on each machine, ending as early as can be.
scheduling
Machine = {saw, press}
data minutes[Task], machine[Task], after[Task]
start[Task] 0..sum(minutes)
end[t in Task] = start[t] + minutes[t]
for t in Task, earlier in after[t]: hard(end[earlier] <= start[t])
for a, b in Task if a < b && machine[a] == machine[b]: hard(end[a] <= start[b] || end[b] <= start[a])
minimize max(end)
