# Expands a wcsp file of small tables. Each function becomes one line: its scope in brackets, then
# the cost of every tuple in lexicographic order, with X for a forbidden one.
BEGIN { RS = "[ \n]+" }
{ words[NR] = $0 }

function take() { return words[++taken] }

END {
  take()
  variables = take()
  take()
  functions = take()
  ub = take()
  for (v = 0; v < variables; v++)
    size[v] = take()
  for (f = 0; f < functions; f++) {
    arity = take()
    if (arity < 0) {
      arity = -arity
      numbered[++shared] = f
    }
    line = ""
    space = 1
    for (i = 0; i < arity; i++) {
      line = line (i ? " " : "") (scope[i] = take())
      space *= size[scope[i]]
    }
    fallback = take()
    rows = take()
    for (r = 0; r < rows; r++) {
      at = 0
      for (i = 0; i < arity; i++)
        at = at * size[scope[i]] + take()
      listed[f, at] = take()
    }
    table = rows < 0 ? numbered[-rows] : f
    line = "[" line "]"
    for (at = 0; at < space; at++) {
      cost = (table, at) in listed ? listed[table, at] : fallback
      line = line " " (cost + 0 >= ub + 0 ? "X" : cost)
    }
    print line
  }
}
