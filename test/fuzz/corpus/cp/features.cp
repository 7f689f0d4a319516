p 50 # every kind of line
k 3
a 0 1
b 9..6
c 0 5..7 20
w 1..10001
z 5..10020
shared(soft(k, a + b < c ? 1 : b % 2))
b k a c defined by 1
hard(alldiff(a, b - 6, c - a) && !(a > 1 || min(b, c, 2) ^ 2 == .5e1))
int(sqrt(b) * log(c + 1) / atan2(b, 1)) + low(12, 3) + celar(b) % 2
a b 1
0 7 -1
1 9 4
a c -1 <= 1 2
w z -1 sdisj 1 2 9 9 3 -1
a b c -1 sgcc wdec 1 1 0 1 2 3 4
a b c k -1 ssame 2 2 2 a b c k
a c -1 sregular edit 1 2 1 0 1 1 1 0 5 1
a b -1 knapsackp 1 1 0 2 1 1 3
