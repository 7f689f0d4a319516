# Three solutions: (10, 20) costs 6, (10, 30) costs 3, and (20, 30) costs 5.
trip
fee 2
out 30 20 10
back 10 20 30
hard(out < back)
fee * out / 10
back 0
20 4
30 1
