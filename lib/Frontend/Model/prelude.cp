# The named conditions of cp. Each is a function, as a model could define it, and docs/modelling.md says what it means.
#
# Names that start with `_` are for this file alone. These are built in:
#
#   _need(c, "text", n...)  1 if c holds. Else the text is an error at the model's call, with the numbers for its `{}`
#   _advise(c, "text")      always 1. Unless c holds, the text is a hint
#   _list(a)                the entries of an array, counted from 1
#   _scan(first, a)         an array that counts from 0: `first`, and then those of `a`, in which `_last` is the one before
#   _values(e)              a set with every value that e may take, or an empty one if those may not be integers
#   _round(first, a)        whether following `a`, which counts from `first`, visits all its indices in one round
#
# Under `hard`, each operand of an `&&` here and each item of an `all` becomes a function of its own.

_known(c) = !(0 in _values(c))
_paired(a, b) =
  _need(size(a) == size(b), "its arrays pair up, but one has {} entries and another {}", size(a), size(b))

# The round alone says it all. The rest helps the solver's bounds, and the moves of the search.
_circuit(x, stops) =
  _need(size(x) == size(stops), "it takes an array with one index") &&
  (size(x) < 2 ? all(x[k] == stops[k] for k in indices(x)) :
   all(x[k] != stops[k] for k in indices(x)) && alldiff(x) &&
   (all(stops[k] == stops[1] + k - 1 for k in indices(x)) ? _round(stops[1], x) :
    _round(1, [sum(j * (x[k] == stops[j]) for j in indices(x)) for k in indices(x)])))
circuit(next) = _circuit(_list(next), [i for i in indices(next)])

_apart(s, d) =
  all(d[i] <= 0 || d[j] <= 0 || s[i] + d[i] <= s[j] || s[j] + d[j] <= s[i] for i in indices(s), j in i + 1..size(s))
no_overlap(start, length) = _paired(start, length) && _apart(_list(start), _list(length))

# The load rises only when a task starts, or when one with a negative need ends.
# A product suits the solver better than a choice, but an infinite need times 0 is NaN.
_load(s, d, r, time, finite) =
  sum(finite ? r[u] * (s[u] <= time && time < s[u] + d[u]) : s[u] <= time && time < s[u] + d[u] ? r[u] : 0
      for u in indices(s) if !_known(d[u] <= 0 || r[u] == 0))
_fits(s, d, r, limit, finite) =
  limit >= 0 &&
  all(_load(s, d, r, s[t], finite) <= limit for t in indices(s) if !_known(d[t] <= 0 || r[t] <= 0)) &&
  all(_load(s, d, r, s[t] + d[t], finite) <= limit for t in indices(s) if !_known(d[t] <= 0 || r[t] >= 0))
_cumulative(s, d, r, limit) =
  all(_known(r[u] * 0 == 0) for u in indices(r)) ? _fits(s, d, r, limit, 1) : _fits(s, d, r, limit, 0)
cumulative(start, length, need, capacity) =
  _paired(start, length) && _paired(start, need) && _cumulative(_list(start), _list(length), _list(need), capacity)

_table(x, cells, rows) = any(all(x[k] == cells[(r - 1) * size(x) + k] for k in indices(x)) for r in 1..rows)
table(x, rows) =
  _need(size(indices(rows)) == 0 || size(x) == size(indices(rows, 2)), "a row has {} entries, but there are {} to match",
        size(indices(rows, 2)), size(x)) &&
  _need(size(rows) == size(indices(rows)) * size(x), "its rows must be an array with two indices") &&
  _table(_list(x), _list(rows), size(indices(rows)))

# After a failure it goes on from the least state, so that the search can count the failures.
_accepts(x, step, state, finals) =
  count(step[state[k - 1], x[k]] == 0 for k in indices(x)) + !(state[size(x)] in finals) == 0
_regular(x, step, first, finals) =
  _accepts(x, step, _scan(first, [max(step[_last, x[k]], min(indices(step))) for k in indices(x)]), finals)
regular(x, step, first, finals) =
  _need(all(step[q, v] == 0 || step[q, v] in indices(step) && step[q, v] > 0 for q in indices(step), v in indices(step, 2)),
        "each entry of its steps must be 0, or a state above 0 that has a row") &&
  (first == 0 ? 0 : _regular(_list(x), step, first, finals))

# The last two parts follow from the rest, and help as in a circuit.
_within(f, g) = all(_known(f[i] in indices(g)) for i in indices(f))
_permutes(f, g) = _within(f, g) ? alldiff(f) : 1
inverse(f, g) =
  _paired(f, g) &&
  _advise(_within(f, g) || _within(g, f),
          "'inverse' leaves a value free if it is no index of the other array, and both arrays can have such values; to pair all entries, give them only those indices as values") &&
  all((f[i] == j) == (g[j] == i) for i in indices(f), j in indices(g)) &&
  _permutes(f, g) && _permutes(g, f)

# Whether each entry has integer values, and at most n of them.
_narrow(x, n) = all(size(_values(x[k])) in 1..n for k in indices(x))
_taken(x) = {w for k in indices(x), w in _values(x[k])}

# With far more entries than values, a count for each value proves much sooner. Else pairs do.
_differ(x, v) =
  _narrow(x, size(x)) && 3 * size(_taken(x)) <= 2 * size(x) ?
    all(w == v || count(x[k] == w for k in indices(x)) <= 1 for w in _taken(x)) :
    all(x[i] == v || x[i] != x[j] for i in indices(x), j in i + 1..size(x))
alldiff_except(x, v) = _differ(_list(x), v)

_increasing(x) = all(x[k - 1] <= x[k] for k in 2..size(x))
increasing(x) = _increasing(_list(x))

# An automaton reads whether each pair is less, equal or greater. Its states are a tie so far, and a lead.
_lex(x, y) =
  _regular([x[k] < y[k] ? 1 : x[k] == y[k] ? 2 : 3 for k in indices(x)], [[2, 1, 0], [2, 2, 2]], 1, {1, 2})
lex_le(x, y) = _paired(x, y) && _lex(_list(x), _list(y))

# With few values, each is looked for. Else an entry counts if it is the first of its value.
_nvalues(x) =
  _narrow(x, 4 * size(x) + 100) ?
    count(any(x[k] == v for k in indices(x) if v in _values(x[k])) for v in _taken(x)) :
    count(all(x[j] != x[k] for j in 1..k - 1) for k in indices(x))
nvalues(x) = _nvalues(_list(x))
