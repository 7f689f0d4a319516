# Tasks in order, one at a time on each machine, ending as early as can be.
scheduling
Machine = {saw, lathe, drill, press, sander, booth}
data minutes[Task], machine[Task], after[Task]
start[Task] 0..sum(minutes)
end[t in Task] = start[t] + minutes[t]
on(m, a) = [a[t] for t in Task if machine[t] == m]
for t in Task, earlier in after[t]: hard(end[earlier] <= start[t])
for m in Machine: hard(no_overlap(on(m, start), on(m, minutes)))
minimize max(end)
