# A 5 x 5 magic square. Compile with -O3.
magic5

total 65

a1 1..25
a2 1..25
a3 1..25
a4 1..25
a5 1..25
b1 1..25
b2 1..25
b3 1..25
b4 1..25
b5 1..25
c1 1..25
c2 1..25
c3 1..25
c4 1..25
c5 1..25
d1 1..25
d2 1..25
d3 1..25
d4 1..25
d5 1..25
e1 1..25
e2 1..25
e3 1..25
e4 1..25
e5 1..25

# Rows
hard(a1 + a2 + a3 + a4 + a5 == total)
hard(b1 + b2 + b3 + b4 + b5 == total)
hard(c1 + c2 + c3 + c4 + c5 == total)
hard(d1 + d2 + d3 + d4 + d5 == total)
hard(e1 + e2 + e3 + e4 + e5 == total)

# Columns
hard(a1 + b1 + c1 + d1 + e1 == total)
hard(a2 + b2 + c2 + d2 + e2 == total)
hard(a3 + b3 + c3 + d3 + e3 == total)
hard(a4 + b4 + c4 + d4 + e4 == total)
hard(a5 + b5 + c5 + d5 + e5 == total)

# Diagonals
hard(a1 + b2 + c3 + d4 + e5 == total)
hard(a5 + b4 + c3 + d2 + e1 == total)

hard(alldiff(a1, a2, a3, a4, a5, b1, b2, b3, b4, b5, c1, c2, c3, c4, c5, d1, d2, d3, d4, d5, e1, e2, e3, e4, e5))
