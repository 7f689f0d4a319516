# Every shift is staffed, and nobody works the day after a night. The load is even, and then the nights are.
rostering
Shift = {off, day, night}
nurses = 20
data need[Day, Shift]
work[1..nurses, Day] Shift
for d in Day, s in Shift: hard(count(work[p, d] == s for p in 1..nurses) >= need[d, s])
for p in 1..nurses, d in 2..size(Day): hard(implies(work[p, d - 1] == night, work[p, d] != day))
minimize max(count(work[p, d] != off for d in Day) for p in 1..nurses)
then minimize max(count(work[p, d] == night for d in Day) for p in 1..nurses)
