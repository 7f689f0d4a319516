# A line reports each of its unknown names, and each once.
# RUN: not cpc %s 2>&1 | FileCheck %s --implicit-check-not=error:
problem
width 1 2
hard(one + two(width) < three[one])
# CHECK: :[[@LINE-1]]:6: error: 'one' is not declared
# CHECK: :[[@LINE-2]]:12: error: 'two' is not a function
# CHECK: :[[@LINE-3]]:25: error: 'three' is not declared
for i in First, j in 1..i: hard(second[j] != third)
# CHECK: :[[@LINE-1]]:10: error: 'First' is not declared
# CHECK: :[[@LINE-2]]:33: error: 'second' is not declared
# CHECK: :[[@LINE-3]]:46: error: 'third' is not declared
left right -1 >= margin 0
# CHECK: :[[@LINE-1]]:1: error: 'left' is not declared
# CHECK: :[[@LINE-2]]:6: error: 'right' is not declared
# CHECK: :[[@LINE-3]]:18: error: 'margin' is not declared
row width column 0
# CHECK: :[[@LINE-1]]:1: error: 'row' is not declared
# CHECK: :[[@LINE-2]]:11: error: 'column' is not declared
total = price * amount
# CHECK: :[[@LINE-1]]:9: error: 'price' is not declared
# CHECK: :[[@LINE-2]]:17: error: 'amount' is not declared
