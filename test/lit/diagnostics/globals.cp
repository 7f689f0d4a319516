# The keyword, arity, metric and parameters of a global are checked.
# RUN: not cpc %s 2>&1 | FileCheck %s --implicit-check-not=error: --implicit-check-not=warning:
p 10
a 0 1
b 0 1
c 0 1
a b -1 saldiff var 1
# CHECK: :[[@LINE-1]]:8: error: 'saldiff' is not a keyword of toulbar2; did you mean 'salldiff'?
a b -1 == 0 0
# CHECK: :[[@LINE-1]]:8: error: '==' is not a keyword of toulbar2; did you mean '='?
a b c -1 disj 1 1 1
# CHECK: :[[@LINE-1]]:10: error: 'disj' takes 2 variables, not 3
a b -1 >= 1
# CHECK: :[[@LINE-1]]:12: error: '>=' is cut short: expected its delta
a b -1 salldiff edit 1
# CHECK: :[[@LINE-1]]:17: error: 'edit' is not a metric of 'salldiff'; use var, dec, decbi
a b -1 salldiff var 1 2
# CHECK: :[[@LINE-1]]:23: error: 'salldiff' has all its parameters before this
a b -1 salldiff var 0.5
# CHECK: :[[@LINE-1]]:21: error: expected a cost, found '0.5'
a b -1 sgcc dec 1 2 0 0 1 0 0 1
# CHECK: :[[@LINE-1]]:27: error: this value already has its bounds
a b -1 sgcc dec 1 1 0 2 1
# CHECK: :[[@LINE-1]]:25: error: the upper bound must be from 2 to
a b -1 sgcc var 1 1 0 3 3
# CHECK: :[[@LINE-1]]:13: error: no assignment of 2 variables meets these bounds
a b c -1 ssame 1 1 2 a b c
# CHECK: :[[@LINE-1]]:20: error: the two lists of 'ssame' must have the same size
a b -1 ssame 1 1 1 a c
# CHECK: :[[@LINE-1]]:22: error: 'c' is not a variable of this function's scope
a b -1 sregular var 1 2 1 0 1 2 1 0 0 1
# CHECK: :[[@LINE-1]]:31: error: a state must be from 0 to 1, not 2
a b -1 sregular var 1 1 1 0 1 0 0
# CHECK: :[[@LINE-1]]:33: error: the number of transitions must be from 1
