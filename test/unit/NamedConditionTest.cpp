// Each named condition against its definition, which is written here in C++.
#include "GraphCheck.h"
#include "SolverCheck.h"
#include "cpc/Search/LocalSearch.h"

#include <llvm/ADT/StringExtras.h>

#include <numeric>
#include <set>

namespace cpc::test {
namespace {

using std::string;
using std::to_string;
using Numbers = std::vector<int64_t>;

/// Something in a model, and its value for any values of the variables.
template <class T> struct Written {
  string text;
  std::function<T(const Numbers &)> valueOn;
};

string listOf(const Numbers &numbers, StringRef brackets = "[]") {
  return brackets[0] +
         llvm::join(llvm::map_range(numbers, [](int64_t each) { return to_string(each); }), ", ") +
         brackets[1];
}

/// Makes calls on one array of variables, `v`.
class CallMaker {
public:
  static constexpr int64_t variables = 5;

  explicit CallMaker(Random &random) : random(random), least(between(random, -1, 1)) {}

  string declarations() const {
    return "v[1..5] " + to_string(least) + ".." + to_string(least + 3) + "\n" + definitions;
  }

  Written<int64_t> call(StringRef name) {
    const int64_t size =
        between(random, name == "table" || name == "previous" ? 1 : 0, name == "inverse" ? 3 : 4);
    const Written<Numbers> x = array(size);
    const Written<Numbers> y = array(size);
    const auto of = [&](const string &arguments, const auto &holds) {
      return Written<int64_t>{name.str() + "(" + arguments + ")", [=](const Numbers &all) {
                                return static_cast<int64_t>(
                                    holds(x.valueOn(all), y.valueOn(all), all));
                              }};
    };
    if (name == "increasing")
      return of(x.text, [](const Numbers &a, const auto &, const auto &) {
        return std::ranges::is_sorted(a);
      });
    if (name == "nvalues")
      return of(x.text, [](const Numbers &a, const auto &, const auto &) {
        return std::set(a.begin(), a.end()).size();
      });
    if (name == "lex_le")
      return of(x.text + ", " + y.text,
                [](const Numbers &a, const Numbers &b, const auto &) { return a <= b; });
    if (name == "no_overlap")
      return of(x.text + ", " + y.text, [](const Numbers &a, const Numbers &b, const auto &) {
        return peakOf(a, b, Numbers(a.size(), 1)) <= 1;
      });
    if (name == "cumulative") {
      const Written<Numbers> need = array(size);
      const Written<int64_t> limit = number();
      return of(x.text + ", " + y.text + ", " + need.text + ", " + limit.text + " + 1",
                [=](const Numbers &a, const Numbers &b, const Numbers &all) {
                  return peakOf(a, b, need.valueOn(all)) <= limit.valueOn(all) + 1;
                });
    }
    if (name == "no_overlap_2d") {
      const Written<Numbers> width = array(size);
      const Written<Numbers> height = array(size);
      return of(x.text + ", " + y.text + ", " + width.text + ", " + height.text,
                [=](const Numbers &a, const Numbers &b, const Numbers &all) {
                  return coversNoCellTwice(a, b, width.valueOn(all), height.valueOn(all));
                });
    }
    if (name == "alldiff_except") {
      const Written<int64_t> spared = number();
      return of(x.text + ", " + spared.text,
                [=](const Numbers &a, const auto &, const Numbers &all) {
                  return llvm::all_of(a, [&](int64_t each) {
                    return each == spared.valueOn(all) || llvm::count(a, each) == 1;
                  });
                });
    }
    if (name == "table") {
      const std::vector<Numbers> rows = matrix(between(random, 1, 12), size, least, least + 3);
      return of(x.text + ", " + matrixText(rows),
                [=](const Numbers &a, const auto &, const auto &) {
                  return llvm::is_contained(rows, a);
                });
    }
    if (name == "regular")
      return regular();
    const Numbers keys = indexSet(size, name == "routes" || name == "previous" ? 1 : least);
    const string next = named(keys, x);
    const auto placeOf = [=](int64_t key) { return llvm::find(keys, key) - keys.begin(); };
    if (name == "inverse")
      return of(next + ", " + named(keys, y),
                [=](const Numbers &f, const Numbers &g, const auto &) {
                  return llvm::all_of(keys, [&](int64_t i) {
                    return llvm::all_of(keys, [&](int64_t j) {
                      return (f[placeOf(i)] == j) == (g[placeOf(j)] == i);
                    });
                  });
                });
    if (name == "previous") {
      const int64_t stop = keys[random.below(size)];
      return {"previous(" + next + ")[" + to_string(stop) + "]", [=](const Numbers &all) {
                const Numbers a = x.valueOn(all);
                return llvm::is_contained(a, stop) ? keys[llvm::find(a, stop) - a.begin()] : 0;
              }};
    }
    // Whether following `a` from the place `at` comes to `goal`.
    const auto reaches = [=](const Numbers &a, int64_t at, int64_t goal) {
      for (int64_t step = 0; step < size && at < size; ++step, at = placeOf(a[at]))
        if (a[at] == goal)
          return true;
      return false;
    };
    if (name == "routes")
      return of(next, [=](const Numbers &a, const auto &, const auto &) {
        return llvm::all_of(llvm::seq(size), [&](int64_t at) {
          return reaches(a, at, 0) && llvm::count(a, keys[at]) <= 1;
        });
      });
    if (name == "subcircuit")
      return of(next, [=](const Numbers &a, const auto &, const auto &) {
        const auto visited = llvm::to_vector(llvm::make_filter_range(
            llvm::seq(size), [&](int64_t at) { return a[at] != keys[at]; }));
        return llvm::all_of(visited, [&](int64_t from) {
          return llvm::all_of(visited, [&](int64_t to) { return reaches(a, from, keys[to]); });
        });
      });
    return of(next, [=](const Numbers &a, const auto &, const auto &) {
      std::set<int64_t> seen;
      int64_t at = 0;
      while (at < size && seen.insert(at).second)
        at = placeOf(a[at]);
      return at == 0 && std::ssize(seen) == size;
    });
  }

private:
  static int64_t peakOf(const Numbers &start, const Numbers &length, const Numbers &need) {
    int64_t peak = 0;
    for (int64_t time = -5; time < 15; ++time) {
      int64_t load = 0;
      for (size_t task = 0; task < start.size(); ++task)
        load += start[task] <= time && time < start[task] + length[task] ? need[task] : 0;
      peak = std::max(peak, load);
    }
    return peak;
  }

  static bool coversNoCellTwice(const Numbers &x, const Numbers &y, const Numbers &width,
                                const Numbers &height) {
    std::set<std::pair<int64_t, int64_t>> cells;
    for (const size_t piece : llvm::seq(x.size()))
      for (int64_t across = 0; across < width[piece]; ++across)
        for (int64_t up = 0; up < height[piece]; ++up)
          if (!cells.emplace(x[piece] + across, y[piece] + up).second)
            return false;
    return true;
  }

  Written<int64_t> number() {
    const int64_t index = between(random, 1, variables);
    const int64_t constant = between(random, 0, 3);
    if (random.below(3) == 0)
      return {to_string(constant), [=](const Numbers &) { return constant; }};
    const int64_t shift = random.below(4) == 0 ? 1 : 0;
    return {"v[" + to_string(index) + "]" + (shift == 1 ? " + 1" : ""),
            [=](const Numbers &all) { return all[index - 1] + shift; }};
  }

  /// A slice, a comprehension or a list.
  Written<Numbers> array(int64_t size) {
    const int64_t first = between(random, 1, variables + 1 - size);
    const string range = to_string(first) + ".." + to_string(first + size - 1);
    const auto slice = [=](const Numbers &all) {
      return Numbers(all.begin() + first - 1, all.begin() + first - 1 + size);
    };
    // With only two values, some conditions take another form.
    if (random.below(5) == 0)
      return {"[v[k] > 1 for k in " + range + "]", [=](const Numbers &all) {
                Numbers values = slice(all);
                for (int64_t &value : values)
                  value = value > 1 ? 1 : 0;
                return values;
              }};
    if (random.below(2) == 0)
      return {random.below(2) == 0 ? "v[" + range + "]" : "[v[k] for k in " + range + "]", slice};
    std::vector<Written<int64_t>> items;
    while (std::ssize(items) < size)
      items.push_back(number());
    return {"[" + llvm::join(llvm::map_range(items, std::mem_fn(&Written<int64_t>::text)), ", ") +
                "]",
            [=](const Numbers &all) {
              Numbers values;
              for (const Written<int64_t> &item : items)
                values.push_back(item.valueOn(all));
              return values;
            }};
  }

  std::vector<Numbers> matrix(int64_t rows, int64_t columns, int64_t low, int64_t high) {
    std::vector<Numbers> result(rows, Numbers(columns));
    for (Numbers &row : result)
      for (int64_t &entry : row)
        entry = between(random, low, high);
    return result;
  }

  static string matrixText(ArrayRef<Numbers> rows) {
    return "[" +
           llvm::join(llvm::map_range(rows, [](const Numbers &row) { return listOf(row); }), ", ") +
           "]";
  }

  /// Mostly a range, and sometimes in another order.
  Numbers indexSet(int64_t size, int64_t first) {
    Numbers keys(size);
    std::iota(keys.begin(), keys.end(), first);
    if (size > 1 && random.below(3) == 0)
      std::swap(keys.front(), keys[1 + random.below(size - 1)]);
    return keys;
  }

  string named(const Numbers &keys, const Written<Numbers> &entries) {
    const string name = "a" + to_string(definitions.size());
    definitions += name + "[" + listOf(keys, "{}") + "] = " + entries.text + "\n";
    return name;
  }

  Written<int64_t> regular() {
    const int64_t length = between(random, 0, variables);
    const int64_t states = between(random, 1, 4);
    const std::vector<Numbers> step = matrix(states, 4, random.below(2) == 0 ? 0 : 1, states);
    const int64_t first = between(random, 1, states);
    const Numbers finals = matrix(1, between(random, 1, 2), 1, states).front();
    definitions += "step[1.." + to_string(states) + ", " + to_string(least) + ".." +
                   to_string(least + 3) + "] = " + matrixText(step) + "\n";
    return {"regular(v[1.." + to_string(length) + "], step, " + to_string(first) + ", " +
                listOf(finals, "{}") + ")",
            [=, least = least](const Numbers &all) {
              int64_t state = first;
              for (int64_t at = 0; at < length && state != 0; ++at)
                state = step[state - 1][all[at] - least];
              return llvm::is_contained(finals, state) ? 1 : 0;
            }};
  }

  Random &random;
  int64_t least;
  string definitions;
};

void checkCondition(StringRef name, Random &random) {
  CallMaker maker(random);
  const Written<int64_t> call = maker.call(name);
  const bool isNumber = name == "nvalues" || name == "previous";
  const string condition = isNumber ? "(" + call.text + " == 2)" : call.text;
  const uint64_t use = random.below(7);
  const string model = "p\n" + maker.declarations() +
                       std::array{"hard(" + condition + ")",
                                  "soft(3, " + condition + ")",
                                  "hard(implies(v[5] > 1, " + condition + "))",
                                  "hard(!" + condition + ")",
                                  "minimize 2 * " + call.text,
                                  "hard(v[5] != 1 && " + condition + ")",
                                  "hard(" + condition + ")\n1 * (v[2] > v[1])"}[use] +
                       "\n";
  const auto level = static_cast<unsigned>(std::min<uint64_t>(3, random.below(6)));
  INFO(model, "level ", level);

  const auto source = readModel(model);
  const ir::Domain &domain = *source->module.variables.front().domain;
  Solutions expected;
  ir::Cost optimum = INT64_MAX;
  ir::Tuple tuple(CallMaker::variables);
  do {
    Numbers values;
    for (const uint32_t index : tuple)
      values.push_back(domain[index]);
    const int64_t result = call.valueOn(values);
    const bool holds = isNumber ? result == 2 : result != 0;
    const ir::Cost cost =
        std::array<ir::Cost, 7>{holds ? 0 : -1,
                                holds ? 0 : 3,
                                holds || values[4] <= 1 ? 0 : -1,
                                holds ? -1 : 0,
                                2 * result,
                                holds && values[4] != 1 ? 0 : -1,
                                holds ? ir::Cost{values[1] > values[0]} : -1}[use];
    if (cost >= 0) {
      expected.emplace(values, cost);
      optimum = std::min(optimum, cost);
    }
  } while (ir::nextTuple(tuple, ir::Sizes(CallMaker::variables, domain.size())));
  REQUIRE(bruteForce(source->module) == expected);

  // The IR text in between must lose nothing.
  driver::Options asRead = optionsForSolver(level);
  asRead.passes.emplace();
  const auto compilation =
      readModel(outputOf(*readModel(model, asRead), driver::Product::Ir), optionsForSolver(level));
  REQUIRE(compilation->prepare(driver::Product::Wcsp));
  checkSolutions(source->module, *compilation, expected);

  checkGraph(source->module, random);
  const search::Graph graph = search::buildGraph(source->module, [] {});
  search::LocalSearch search(graph, 1, {}, [] {});
  constexpr uint64_t slice = 400'000;
  constexpr uint64_t patience = 20 * slice;
  const double best = expected.empty() ? ir::infinity : static_cast<double>(optimum);
  do
    search.advance(slice, slice);
  while (search.bestCost() > best && !search.isFinished() && search.workDone() < patience);
  REQUIRE(search.bestCost() == best);
}

} // namespace

TEST_CASE("each named condition has the solutions of its definition, hard and soft") {
  for (const char *name :
       {"circuit", "no_overlap", "cumulative", "table", "regular", "inverse", "alldiff_except",
        "increasing", "lex_le", "nvalues", "subcircuit", "routes", "previous", "no_overlap_2d"})
    forEachSeed(30, [&](Random &random) { checkCondition(name, random); });
}

} // namespace cpc::test
