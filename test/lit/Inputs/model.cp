# A bit of everything, for tests that compare two ways of compiling.
mixed 1000
k 2
a 1..4
b 1..4
c 4..1
d 0 10 20
e 1..4
early 0..20000
late 0..20000

shared(soft(3, a < b))
b e defined by 1
hard(alldiff(a, b + 1, c))
hard(a + b + c + e + d == 20)
int(10 * sqrt(a * k + d)) + abs(b - c)
a d 5
1 0 0
2 10 -1
a b c -1 salldiff dec 7
late early -1 >= 30 0
