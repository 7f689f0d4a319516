sums
a 1..5
b 1..5
c 1..5
d 1..5
e 0..30
f 0..30
hard(a + 2*b + 3*c - d == e + f && a != b)
(a - b)^2 + 3 * abs(c - d) + hard(a < d) + soft(2, a + b + c + d > 9)
a b c d -1 salldiff var -1
