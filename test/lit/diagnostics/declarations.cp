# Mistakes in domains and tables.
# RUN: not cpc %s 2>&1 | FileCheck %s --implicit-check-not=error: --implicit-check-not=warning:
p
x 1 2
a 1, 2, 3
# CHECK: :[[@LINE-1]]:3: error: expected a value, found '1,'; separate integers with blanks
b 0.5 1
# CHECK: :[[@LINE-1]]:3: error: expected a value, found '0.5'; it must be an integer
c 1..
# CHECK: :[[@LINE-1]]:3: error: a range needs both its ends, with no blanks
d 0 9007199254740993
# CHECK: :[[@LINE-1]]:5: error: a value must be within 2^53 of zero
e 0 99999999999999999999
# CHECK: :[[@LINE-1]]:5: error: '99999999999999999999' does not fit 64 bits
1 2
# CHECK: :[[@LINE-1]]:1: error: this tuple is outside a table
x 0
1 2 3
# CHECK: :[[@LINE-1]]:1: error: a tuple of this table has 1 value and a cost, but this line has 3
1 2.5
# CHECK: :[[@LINE-1]]:3: error: expected a cost, found '2.5'; it must be an integer
1 2,5
# CHECK: :[[@LINE-1]]:3: error: expected a cost, found '2,5'; {{.*}}comma
1 4e9
# CHECK: :[[@LINE-1]]:3: error: expected a cost, found '4e9'; it must be an integer, written in full
x unknown 0
# CHECK: :[[@LINE-1]]:3: error: 'unknown' is not declared
