queens50   # No two on a column or a diagonal. Compile with -O3.
n = 50
q[1..n] 1..n
hard(alldiff(q))
hard(alldiff(q[i] + i for i in 1..n))
hard(alldiff(q[i] - i for i in 1..n))
