talks
keynote 1..3
demo 1..3
panel 1..3
hard(alldiff(keynote, demo, panel))
soft(5, keynote == 1)
2 * abs(panel - demo)
