# Every shift is staffed, nobody works the day after a night, and the load is even.
rostering
Shift = {off, day, night}
Nurse = {Ada, Ben, Cleo, Dev}
data need[Day, Shift]
work[Nurse, Day] Shift
load[p in Nurse] = count(work[p, d] != off for d in Day)
for d in Day, s in Shift: hard(count(work[p, d] == s for p in Nurse) >= need[d, s])
for p in Nurse, d in 2..size(Day): hard(implies(work[p, d - 1] == night, work[p, d] != day))
minimize max(load)
