BEGIN { if (s ~ /}/) print "{" }
function f(x, n,   i, sum) {
  for (i = 0; i < n; i++) {
    if (i == x) continue; else if (i > x) break
    sum += g(i, x) ** 2
  }
  do n--; while (n > 0)
  return sum
}
func g(a, b, c) { while (c < 2) { ++c; a *= b } return a < b ? ub : \
  -a }
function min(x, y) { t[x] = y; return x }
