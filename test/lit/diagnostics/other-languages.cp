# Operators from other languages get the cp spelling.
# RUN: not cpc %s 2>&1 | FileCheck %s
p
x 1 2
hard(x <> 1)
# CHECK: :[[@LINE-1]]:8: error: '<>' is not an operator; did you mean '!='?
hard(x =< 1)
# CHECK: :[[@LINE-1]]:8: error: '=<' is not an operator; did you mean '<='?
hard(x > 0 and x < 2)
# CHECK: :[[@LINE-1]]:12: error: 'and' is not an operator; did you mean '&&'?
