# The functions that cp has besides its built-in ones; docs/modelling.md says what each means. Most check their arguments,
# and hand them to a named condition of the IR.
#
# Names that start with `_` are for this file alone. These are built in:
#
#   _NAME(...)              the condition NAME of IR/Conditions.cpp. It takes an array for a list, and a set for keys
#   _need(c, "text", n...)  1 if c holds. Else the text is an error at the model's call, with the numbers for its `{}`
#   _advise(c, "text")      always 1. Unless c holds, the text is a hint
#   _list(a), _list(a, S)   the entries of an array, counted from 1, or with the indices S
#   _values(e)              a set with every value that e may take, or an empty one if those may not be integers

_known(c) = !(0 in _values(c))
# Always 1, but the model gets the messages that e would draw: for an index outside its set, or labels of two sets.
_tried(e) = size(_values(e)) >= 0
_paired(a, b) =
  _need(size(a) == size(b), "its arrays pair up, but one has {} entries and another {}", size(a), size(b))
_leads(next, stops) =
  _need(size(next) == size(indices(next)), "it takes an array with one index") &&
  (size(next) == 0 || size(stops) == 0 || _tried(_list(next)[1] == min(stops)))

circuit(next) = _leads(next, indices(next)) && _circuit(next, indices(next))
subcircuit(next) = _leads(next, indices(next)) && _subcircuit(next, indices(next))
routes(next) =
  _leads(next, indices(next)) && _need(!(0 in indices(next)), "0 is the depot, so the array must have no entry for it") &&
  _routes(next, indices(next))

_before(x, stops, stop) =
  [k > size(x) ? 0 : stops[k] for k in 1..size(x) + 1][min(x[k] == stop ? k : size(x) + 1 for k in indices(x))]
previous(next) =
  _list([_before([next[i] for i in indices(next)], [i for i in indices(next)], stop) for stop in indices(next)], indices(next))

no_overlap(start, length) = _paired(start, length) && _no_overlap(start, length)
no_overlap_2d(x, y, width, height) =
  _paired(x, y) && _paired(x, width) && _paired(x, height) && _no_overlap_2d(x, y, width, height)
cumulative(start, length, need, capacity) =
  _paired(start, length) && _paired(start, need) && _cumulative(start, length, need, capacity)

table(x, rows) =
  _need(size(indices(rows)) == 0 || size(x) == size(indices(rows, 2)), "a row has {} entries, but there are {} to match",
        size(indices(rows, 2)), size(x)) &&
  _need(size(rows) == size(indices(rows)) * size(x), "its rows must be an array with two indices") &&
  (size(rows) == 0 ? size(indices(rows)) > 0 :
   all(_tried(_list(x)[k] == _list(rows)[k]) for k in 1..size(x)) && _table(x, rows))

_steps(x, step, first) =
  size(x) == 0 || _tried(step[first, x[1]]) && all(_tried(step[min(indices(step)), x[k]]) for k in indices(x))
regular(x, step, first, finals) =
  _need(all(step[q, v] == 0 || step[q, v] in indices(step) && step[q, v] > 0 for q in indices(step), v in indices(step, 2)),
        "each entry of its steps must be 0, or a state above 0 that has a row") &&
  (first == 0 ? 0 : _steps(_list(x), step, first) && _regular(x, indices(step), indices(step, 2), step, first, finals))

_within(f, g) = all(_known(f[i] in indices(g)) for i in indices(f))
inverse(f, g) =
  _paired(f, g) &&
  _advise(_within(f, g) || _within(g, f),
          "'inverse' leaves a value free if it is no index of the other array, and both arrays can have such values; to pair all entries, give them only those indices as values") &&
  _leads(f, indices(g)) && _leads(g, indices(f)) && _inverse(f, indices(f), g, indices(g))

alldiff_except(x, v) = (size(x) == 0 || _tried(_list(x)[1] == v)) && _alldiff_except(x, v)
increasing(x) = _increasing(x)
lex_le(x, y) = _paired(x, y) && all(_tried(_list(x)[k] == _list(y)[k]) for k in 1..size(x)) && _lex_le(x, y)

# Whether each entry has integer values, and at most n of them.
_narrow(x, n) = all(size(_values(x[k])) in 1..n for k in indices(x))
_taken(x) = {w for k in indices(x), w in _values(x[k])}

# With few values, each is looked for. Else an entry counts if it is the first of its value.
_nvalues(x) =
  _narrow(x, 4 * size(x) + 100) ?
    count(any(x[k] == v for k in indices(x) if v in _values(x[k])) for v in _taken(x)) :
    count(all(x[j] != x[k] for j in 1..k - 1) for k in indices(x))
nvalues(x) = _nvalues(_list(x))
