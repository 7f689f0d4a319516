#include "SearchModels.h"

#include "ModelMaker.h"
#include "RandomFormula.h"

namespace cpc::test {
namespace {

/// Fills in a pattern: `#` is a digit from 0 to 3, and `@` an index from 1 to `count`.
std::string filled(Random &random, StringRef pattern, int64_t count) {
  std::string text;
  for (const char c : pattern)
    text += c == '#' ? std::to_string(between(random, 0, 3))
                     : (c == '@' ? std::to_string(between(random, 1, count)) : std::string(1, c));
  return text;
}

std::string someOf(Random &random, int64_t most, ArrayRef<StringRef> patterns, int64_t count) {
  std::string text;
  for (int64_t lines = between(random, 1, most); lines > 0; --lines)
    text += filled(random, oneOf(random, patterns), count) + "\n";
  return text;
}

std::string flatModel(Random &random) {
  ModelMaker maker(random, 5);
  std::string model = oneOf(random, {"p\n", "p\n", "p 12\n"});
  model += maker.variables(1, 4);
  for (int64_t lines = between(random, 1, 3); lines > 0 || model.back() != '\n'; --lines) {
    model += random.below(3) == 0 && model.back() == '\n' ? maker.global() : maker.formula();
    model += model.ends_with(" + ") ? "" : "\n";
  }
  return model;
}

std::string arithmeticModel(Random &random) {
  std::string model = "p\n" + randomVariables(random, 3, 200);
  const Flavour flavour = random.below(2) == 0 ? Flavour::Extreme : Flavour::Integers;
  model += "hard(" + randomFormula(random, flavour, 3, 3) + ")\n";
  return model + "soft(3, " + randomFormula(random, flavour, 3, 3) + ")\n";
}

std::string schedule(Random &random) {
  std::string model = "p\ns[1..3] 0..8\nm[1..3] 0 1\n" + filled(random, "d = [#, #, 1 + #]\n", 3);
  model += someOf(
      random, 4,
      {"hard(s[@] + # <= s[@])", "hard(s[1] + d[1 + m[@]] <= s[2])",
       "hard(s[1] + # <= s[2] || s[2] + # <= s[1])",
       "hard(implies(m[2] == m[3], s[2] + d[2] <= s[3] || s[3] + d[3] <= s[2]))",
       "hard(implies(m[@], s[@] >= s[@] + #))", "hard(s[@] >= # + m[@])", "hard(s[@] <= 4 + #)",
       "for t in 1..3: hard(count(s[u] <= s[t] && s[t] < s[u] + d[u] for u in 1..3) <= 1 + m[1])",
       "soft(#, s[@] + # < s[@])", "s[1] s[3] -1 disj # # -1", "s[2] s[3] -1 >= # #"},
      3);
  return model +
         someOf(random, 1,
                {"minimize max(s[t] + d[t] for t in 1..3)", "minimize s[3]",
                 "minimize sum(s) + # * m[@]", "minimize abs(s[@] - 4) + s[@]", "maximize min(s)"},
                3);
}

std::string arrayModel(Random &random) {
  std::string model = oneOf(random, {"p\n", "p\n", "p decimals=1\n"});
  model += "x[1..4] 1..4\ny 0..9\nrun[i in 1..4] = (i == 1 ? 0 : run[i - 1]) + x[i]\n";
  model += filled(random, "c = [[#, #, #, #], [#, #, #, #], [#, #, #, #], [#, #, #, #]]\n", 4);
  model +=
      someOf(random, 3,
             {"hard(alldiff(x))", "hard(alldiff(x[i] + i for i in 1..4))", "hard(x[x[@]] != @)",
              "hard(y == x[@] + c[@, x[@]])", "hard(y + x[@] == 2 * x[@] + #)", "hard(y == max(x))",
              "for i in 1..4: hard(c[i, x[i]] + x[i] <= y)",
              "hard(count(x[i] == @ for i in 1..4) in 1..2)", "soft(#, alldiff(x[1], x[2], y))",
              "hard(sqrt(x[@]) + y / 3 <= 2.5)", "x[1] x[2] 1\n1 1 -1\n2 3 0\n4 4 #"},
             4);
  return model + someOf(random, 1,
                        {"minimize sum(c[x[i], x[i % 4 + 1]] for i in 1..4) + y", "minimize y",
                         "maximize min(c[i, x[i]] + x[i] for i in 1..4)",
                         "minimize 2 * max(x[1], x[2], y)", "maximize x[x[@]] * y - x[@]",
                         "minimize max(x) - min(x)", "hard(alldiff(x))\nminimize run[@]"},
                        4);
}

/// Machines and resources, named and in longhand.
std::string shopModel(Random &random) {
  const std::string model =
      "p\ns[1..3] 0..7\nm[1..3] 0 1\n" + filled(random, "d = [1 + #, #, 1 + #]\n", 3);
  return model +
         someOf(random, 3,
                {"hard(no_overlap(s, d))",
                 "hard(no_overlap([s[1] + #, s[2], s[3] - #, #], [d[1], 2, d[3], #]))",
                 "hard(no_overlap(s, [d[t] * m[t] for t in 1..3]) && sum(m) >= 2)",
                 "hard(no_overlap([s[1], s[@], s[3]], [1, # - m[@], s[@] % 2]))",
                 "for a, b in 1..3 if a != b: hard(s[a] + d[a] <= s[b] || s[a] - s[b] >= d[b])",
                 ("hard(all(implies(s[a] < s[b] + 1 + a * b % 2, s[a] + d[a] <= s[b]) for a in "
                  "1..3, b in 1..a - 1))"),
                 "hard(cumulative(s, d, [#, 1 + m[@], 2], 2 + # * m[@]))",
                 "hard(cumulative([s[1] + #, s[2], 2], [2 + m[1], 3, #], [1, # - 1, 1], 1 + #))",
                 "soft(#, no_overlap(s, d))", "hard(s[@] + # <= s[@])",
                 "hard(s[1] + d[1 + m[@]] <= s[2])", "hard(no_overlap_2d(s, m, d, [1, 1, #]))"},
                3) +
         someOf(random, 1,
                {"minimize max(s[t] + d[t] for t in 1..3)", "minimize sum(s) - # * m[@]",
                 "minimize abs(s[@] - 4) + s[@]"},
                3);
}

/// Successors and values that must differ, named and in longhand.
std::string routeModel(Random &random) {
  const std::string model =
      "p\nx[1..4] 0..4\nload[1..4] 1 2\n" + filled(random, "c = [#, #, #, #]\n", 4);
  return model +
         someOf(
             random, 2,
             {"hard(routes(x))", "hard(subcircuit(x))", "hard(circuit(x))", "soft(#, routes(x))",
              "for a, b in 1..4 if a < b: hard(x[a] != x[b])",
              "for a, b in 1..4 if a != b: hard(implies(x[a] == x[b], x[a] == #))",
              ("hard(alldiff_except(x, 0))\nfor a, b in 1..4: hard(implies(x[a] == b, load[b] >= "
               "load[a] + (c[b] + # > 0)))"),
              ("hard(all(x[a] + c[a] <= x[b] || x[b] + c[b] <= x[a] || load[a] < load[b] || "
               "load[b] < load[a] for a in 1..4, b in 1..a - 1))"),
              "hard(previous(x)[@] != @)"},
             4) +
         filled(random,
                "minimize sum(c[a] * (x[a] == 0) + (x[a] + #) % 3 * (x[a] != a) for a in 1..4) - # "
                "* x[@]\n",
                4);
}

/// Each entry uses two earlier ones, so there are exponentially many ways down.
std::string deepModel(Random &random) {
  const std::string step = oneOf(random, {"r[k - 1] || r[k - 2] || x[1 + k % 4] > 1 + k % 3",
                                          "r[k - 1] && r[k - 2] && x[1 + k % 4] != k % 7",
                                          "max(r[k - 1], r[k - 2] + k % 2, x[1 + k % 4])",
                                          "min(r[k - 1] + 1, r[k - 2], x[1 + k % 4] + k % 5)",
                                          "(x[1 + k % 4] > k % 3 ? r[k - 1] : r[k - 2] + 1)"});
  return "p\nx[1..4] 0..3\nn = " + std::to_string(between(random, 60, 120)) +
         "\nr[k in 1..n] = k < 3 ? x[k] > 0 : " + step + "\n" +
         someOf(random, 1,
                {"hard(r[n])", "hard(!r[n])", "hard(r[n] <= 20 * #)", "hard(r[n] || x[@] == #)",
                 "soft(#, r[n] > #)"},
                4) +
         filled(random, "minimize # * x[@] - x[@]\n", 4);
}

/// Each term is small, but multiplied out, they add up to far more than 2^53.
std::string offsetModel(Random &random) {
  const std::string term =
      filled(random, "10000# * (s[1 + i % 3] - t0)", 3) + oneOf(random, {"", " * (i % 3)", " + y"});
  return "p\nt0 = " + oneOf(random, {"1700000001", "17000000001", "-4000000007"}) +
         "\ns[1..3] t0..t0+3\ny 0..3\nn = " + std::to_string(between(random, 60, 200)) + "\n" +
         oneOf(random,
               {"for i in 1..n: " + term, "minimize sum(max(" + term + ", 2) for i in 1..n)",
                "hard(sum(" + term + " for i in 1..n) >= 100001 * n + y)"}) +
         "\n" +
         someOf(random, 2,
                {"1 * ((y + #) % 4 > 0)", "hard(s[@] + # <= s[@] + y)", "soft(#, s[@] - t0 == y)",
                 "hard(s[@] - min(s[@], t0 + #) + y >= #)"},
                3);
}

} // namespace

std::string randomSearchModel(Random &random) {
  static constexpr std::array makers{flatModel, arithmeticModel, schedule,  arrayModel,
                                     deepModel, offsetModel,     shopModel, routeModel};
  std::string model = makers[random.below(makers.size())](random);
  if (model.starts_with("p\n") && model.find("maximize") == std::string::npos &&
      random.below(4) == 0)
    model.insert(1, " " + std::to_string(between(random, 2, 12)));
  return model;
}

} // namespace cpc::test
