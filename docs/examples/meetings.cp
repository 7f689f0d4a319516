# Four meetings to place in one day.
meetings

lunch 12

# The hour at which each starts.
planning 9..16
review 9..16
demo 14 15 16
retro 9..16

# There is one room, and nobody meets over lunch.
hard(alldiff(planning, review, demo, retro, lunch))

# The review prepares the demo, and the retrospective comes last.
hard(review < demo)
soft(10, retro > max(planning, review, demo))

# Each hour between the review and the demo costs 2.
2 * (demo - review - 1)

# Planning is best done early: a table, with 5 as its default cost.
planning 5
9 1
10 0
11 2

# Everybody would like to go home.
retro - 9
