# A 5 x 5 magic square. Compile with -O3.
magic5
n = 5
total = n * (n^2 + 1) / 2
cell[1..n, 1..n] 1..n^2
for row in 1..n: hard(sum(cell[row, k] for k in 1..n) == total)
for column in 1..n: hard(sum(cell[k, column] for k in 1..n) == total)
hard(sum(cell[k, k] for k in 1..n) == total)
hard(sum(cell[k, n + 1 - k] for k in 1..n) == total)
hard(alldiff(cell))
