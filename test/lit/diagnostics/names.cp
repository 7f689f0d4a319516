# An unknown name or a bad call is an error, with a suggestion where there is one.
# RUN: not cpc %s 2>&1 | FileCheck %s --implicit-check-not=error: --implicit-check-not=warning:
problem
width 1 2
widht + 1
# CHECK: :[[@LINE-1]]:1: error: 'widht' is not declared; did you mean 'width'?
altitude + 1
# CHECK: :[[@LINE-1]]:1: error: 'altitude' is not declared{{$}}
later + 1
# CHECK: :[[@LINE-1]]:1: error: 'later' is used before it is declared
later 1 2
problem + 1
# CHECK: :[[@LINE-1]]:1: error: 'problem' is not declared: {{.*}} is the header missing?
soft(ub, width)
# CHECK: :[[@LINE-1]]:6: error: 'ub' is the header's UB, but the header has none
HARD(width)
# CHECK: :[[@LINE-1]]:1: error: 'HARD' is not a function, because case matters; did you mean 'hard'?
aldiff(width, 1)
# CHECK: :[[@LINE-1]]:1: error: 'aldiff' is not a function; did you mean 'alldiff'?
distance(width)
# CHECK: :[[@LINE-1]]:1: error: 'distance' is not a function; load your own with --lib
1 + shared(width)
# CHECK: :[[@LINE-1]]:5: error: 'shared(...)' must be the whole line
rand()
# CHECK: :[[@LINE-1]]:1: error: 'rand' is not allowed: a formula must give the same cost at every run
system(1)
# CHECK: :[[@LINE-1]]:1: error: 'system' is not allowed: a formula has no side effects
length(width)
# CHECK: :[[@LINE-1]]:1: error: 'length' works on strings
soft(width)
# CHECK: :[[@LINE-1]]:1: error: 'soft' takes 2 arguments, not 1
max(width)
# CHECK: :[[@LINE-1]]:1: error: 'max' takes at least 2 arguments, not 1
été 1 2
# CHECK: :[[@LINE-1]]:1: error: unexpected 'é'; names are made of unaccented letters
durée 1 2
# CHECK: :[[@LINE-1]]:4: error: unexpected 'é'; names are made of unaccented letters
