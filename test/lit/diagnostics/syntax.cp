# What a formula cannot hold is an error that says why.
# RUN: not cpc %s 2>&1 | FileCheck %s --implicit-check-not=error: --implicit-check-not=warning:
p
x 1 2
y 1 2
hard(x = 1)
# CHECK: :[[@LINE-1]]:8: error: '=' assigns, and a formula has no side effects; did you mean '=='?
x += 1
# CHECK: :[[@LINE-1]]:3: error: '+=' assigns
x++ + y
# CHECK: :[[@LINE-1]]:2: error: '++' changes a variable
x == "one"
# CHECK: :[[@LINE-1]]:6: error: a formula computes with numbers, not strings
x + $1
# CHECK: :[[@LINE-1]]:5: error: '$' reads an AWK input field
x & y
# CHECK: :[[@LINE-1]]:3: error: unexpected '&'; did you mean '&&'?
x | y
# CHECK: :[[@LINE-1]]:3: error: unexpected '|'; did you mean '||'?
x[1]
# CHECK: :[[@LINE-1]]:1: error: 'x' is a single variable, and not an array
x ≤ y
# CHECK: :[[@LINE-1]]:3: error: unexpected '≤'; {{.*}} operators are ASCII
x @ y
# CHECK: :[[@LINE-1]]:3: error: unexpected '@'
2 x
# CHECK: :[[@LINE-1]]:3: error: two operands stand side by side, {{.*}} before 'x'
x * 0,5
# CHECK: :[[@LINE-1]]:6: error: unexpected comma; write a decimal number with a point
(x, y)
# CHECK: :[[@LINE-1]]:3: error: unexpected comma; commas only separate the arguments
x + y)
# CHECK: :[[@LINE-1]]:6: error: expected the end of the formula, found ')'
hard(x < y
# CHECK: :[[@LINE-1]]:11: error: expected ')' before the end of the line
x ? y
# CHECK: :[[@LINE-1]]:6: error: expected ':' before the end of the line
x +
# CHECK: :[[@LINE-1]]:4: error: expected a number, a name or '(' before the end of the line
