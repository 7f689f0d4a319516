// Loops and arrays mean what their flat spelling does, and decimals are exact.
#include "RandomFormula.h"
#include "SolverCheck.h"

#include <llvm/ADT/StringExtras.h>

#include <set>

namespace cpc::test {
namespace {

using std::string;
using std::to_string;

/// An expression in a loop over i and j, and its flat text for any i and j.
struct Twin {
  string looped;
  std::function<string(int i, int j)> flat;
};

class TwinMaker {
public:
  static constexpr int size = 4;

  explicit TwinMaker(Random &random) : random(random) {
    for (auto &row : data)
      for (int64_t &entry : row)
        entry = between(random, 0, 9);
  }

  string dataText() const {
    std::vector<string> rows;
    for (const auto &row : data)
      rows.push_back("[" + list(", ", [&](int k) { return to_string(row[k - 1]); }) + "]");
    return "d = [" + llvm::join(rows, ",\n") + "]\n";
  }

  static string list(StringRef separator, function_ref<string(int)> item) {
    string text = item(1);
    for (int k = 2; k <= size; ++k)
      text += separator.str() + item(k);
    return text;
  }

  Twin number(unsigned depth) {
    if (depth == 0)
      return leaf();
    const Twin a = number(depth - 1);
    const Twin b = number(static_cast<unsigned>(random.below(depth)));
    switch (random.below(6)) {
    case 0:
      return {"abs(" + a.looped + " - " + b.looped + ")",
              [=](int i, int j) { return "abs(" + a.flat(i, j) + " - " + b.flat(i, j) + ")"; }};
    case 1:
      return {"(i < 4 ? x[i + 1] + " + a.looped + " : " + b.looped + ")", [=](int i, int j) {
                return i < size ? "(" + x(i + 1) + " + " + a.flat(i, j) + ")" : b.flat(i, j);
              }};
    case 2:
      return {"(" + a.looped + " in {1, 3, 4})", [=](int i, int j) {
                const string own = a.flat(i, j);
                return "(" + own + " == 1 || " + own + " == 3 || " + own + " == 4)";
              }};
    default:
      const string symbol = oneOf(random, {" + ", " * ", " < ", " != ", " && ", " || "});
      return {"(" + a.looped + symbol + b.looped + ")",
              [=](int i, int j) { return "(" + a.flat(i, j) + symbol + b.flat(i, j) + ")"; }};
    }
  }

private:
  static string x(int index) { return "x" + to_string(index); }

  static string choice(const string &index, function_ref<string(int)> branch) {
    return "(" +
           list("",
                [&](int k) { return index + " == " + to_string(k) + " ? " + branch(k) + " : "; }) +
           "0)";
  }

  Twin leaf() {
    const auto d = [table = data](int row, int column) {
      return to_string(table[row - 1][column - 1]);
    };
    switch (random.below(11)) {
    case 0: return {"x[i]", [](int i, int) { return x(i); }};
    case 1: return {"x[j % 4 + 1]", [](int, int j) { return x((j % size) + 1); }};
    case 2: return {"(i * j % 3)", [](int i, int j) { return to_string(i * j % 3); }};
    case 3: return {"d[j, i]", [=](int i, int j) { return d(j, i); }};
    case 4:
      return {"d[x[i], j]",
              [=](int i, int j) { return choice(x(i), [&](int k) { return d(k, j); }); }};
    case 5:
      return {"d[x[i], 5 - x[j]]", [=](int i, int j) {
                return choice(x(i), [&](int row) {
                  return choice("5 - " + x(j), [&](int column) { return d(row, column); });
                });
              }};
    case 6: return {"x[x[j]]", [](int, int j) { return choice(x(j), x); }};
    case 7:
      return {"sum(d[i, k] * x[k] for k in 1..4 if k != j)", [=](int i, int j) {
                return "(" +
                       list(" + ", [&](int k) { return k == j ? "0" : d(i, k) + " * " + x(k); }) +
                       ")";
              }};
    case 8:
      return {"count(x[k] == i for k in 1..4)", [](int i, int) {
                return "(" +
                       list(" + ",
                            [&](int k) { return "(" + x(k) + " == " + to_string(i) + ")"; }) +
                       ")";
              }};
    case 9: return {"max(x)", [](int, int) { return "max(" + list(", ", x) + ")"; }};
    default:
      return {"twice[x[i]]",
              [](int i, int) { return choice(x(i), [](int k) { return "2 * " + x(k); }); }};
    }
  }

  Random &random;
  std::array<std::array<int64_t, size>, size> data{};
};

/// `units` of 10^-3, as a model writes it.
string decimal(int64_t units) { return ir::Objective{std::nullopt, 3}.format(units); }

int64_t roundedQuotient(int64_t amount, int64_t unit) {
  return (amount < 0 ? -1 : 1) * ((std::abs(amount) + (unit / 2)) / unit);
}

/// A model whose numbers have three decimals, and its exact objective by integer arithmetic.
struct PricedModel {
  explicit PricedModel(Random &random)
      : places(static_cast<unsigned>(random.below(5))), maximizes(random.below(2) == 0),
        factor(between(random, -20, 20) * 100), penalty(between(random, 0, 3000)) {
    for (auto *row : {&prices, &bonuses})
      for (int64_t &entry : *row)
        entry = between(random, -600, 600) * 5;
    // A bound that some total meets exactly is where rounding would show.
    bound = prices[0] + (prices[1] * between(random, 0, 2)) - prices[2];
  }

  string text() const {
    const auto row = [](const std::array<int64_t, 3> &entries) {
      return "[" + decimal(entries[0]) + ", " + decimal(entries[1]) + ", " + decimal(entries[2]) +
             "]\n";
    };
    return "p decimals=" + to_string(places) +
           "\nx[1..3] -1..2\npick 1..3\nprice = " + row(prices) + "bonus = " + row(bonuses) +
           "total = sum(price[i] * x[i] for i in 1..3)\nhard(total <= " + decimal(bound) +
           " || x[1] == -1)\nsoft(" + decimal(penalty) + ", x[2] != x[3])\n" +
           (maximizes ? "maximize " : "minimize ") + decimal(factor) +
           " * (total - bonus[pick]) - x[1] * x[2]\n";
  }

  /// In units of 10^-places; nothing for a forbidden assignment.
  std::optional<int64_t> objective(ArrayRef<int64_t> values) const {
    const auto unit = static_cast<int64_t>(ir::powerOfTen(6 - places));
    int64_t total = 0;
    int64_t sum = roundedQuotient(-factor * bonuses[values[3] - 1], unit) -
                  roundedQuotient(values[0] * values[1] * 1'000'000, unit);
    for (size_t i = 0; i < prices.size(); ++i) {
      total += prices[i] * values[i];
      sum += roundedQuotient(factor * prices[i] * values[i], unit);
    }
    if (total > bound && values[0] != -1)
      return std::nullopt;
    return sum + ((maximizes ? -1 : 1) * (values[1] == values[2]) *
                  roundedQuotient(penalty * 1000, unit));
  }

  unsigned places;
  bool maximizes;
  int64_t factor;
  int64_t penalty;
  int64_t bound;
  std::array<int64_t, 3> prices{};
  std::array<int64_t, 3> bonuses{};
};

} // namespace

TEST_CASE("a model with loops has the solutions and costs of its flat twin") {
  forEachSeed(60, [](Random &random) {
    TwinMaker maker(random);
    string looped = "p\n" + maker.dataText() + "x[1..4] 1..4\ntwice[k in 1..4] = 2 * x[k]\n";
    string flat = "p\n" + TwinMaker::list("", [](int k) { return "x" + to_string(k) + " 1..4\n"; });
    for (int64_t statements = between(random, 1, 3); statements > 0; --statements) {
      const Twin body = maker.number(static_cast<unsigned>(between(random, 0, 2)));
      const int modulus = static_cast<int>(between(random, 2, 5));
      const string clauses =
          "for i in 1..4, j in i..4 if (i + 2 * j) % " + to_string(modulus) + " == 1";
      const uint64_t form = random.below(3);
      looped += std::array{clauses + ": 1 * " + body.looped,
                           clauses + ":\n  hard(" + body.looped + " != 2)",
                           "minimize sum(" + body.looped + " " + clauses + ")"}[form] +
                "\n";
      for (int i = 1; i <= TwinMaker::size; ++i)
        for (int j = i; j <= TwinMaker::size; ++j)
          if ((i + (2 * j)) % modulus == 1)
            flat += form == 1 ? "hard(" + body.flat(i, j) + " != 2)\n"
                              : "1 * " + body.flat(i, j) + "\n";
    }
    INFO(looped, flat);
    driver::Options options = optionsForSolver(static_cast<unsigned>(random.below(4)));
    options.engine = random.below(8) == 0 ? tabulate::Engine::Jit : tabulate::Engine::Interpreter;
    options.threads = static_cast<unsigned>(between(random, 1, 3));
    // The IR text in between must lose nothing.
    const auto compilation =
        readModel(outputOf(*readModel(looped, options), driver::Product::Ir), options);
    REQUIRE(compilation->prepare(driver::Product::Wcsp));
    checkSolutions(readModel(looped)->module, *compilation,
                   bruteForce(readModel(flat)->module).value_or(Solutions()));
  });
}

TEST_CASE("an unused line changes neither the output nor the diagnostics") {
  size_t compiled = 0;
  size_t refused = 0;
  forEachSeed(400, [&](Random &random) {
    string model = "p 1000\n" + randomVariables(random, 3, 200) + "k 2\nshared(soft(k, a < b))\n";
    for (int64_t lines = between(random, 1, 3); lines > 0; --lines) {
      const string e =
          randomFormula(random, random.below(3) == 0 ? Flavour::Extreme : Flavour::Integers, 3, 2);
      model += oneOf(random, {"(" + e + ")", "hard(" + e + ")", "soft(" + e + ", k)",
                              "1 * abs(sum(a, " + e + "))", "k > 3 ? a * a : count(b, " + e + ")",
                              "hard(0 && c || a / (k - 2) > b)", "hard(aa < bb + f(c))", "max(a)",
                              "a b -1 >= k 0", "a b c -1 salldiff vra 1", "a b -1 disj k k+1 9",
                              "b c defined by 1", "c k 3", "hard(a in {1, k})"}) +
               "\n";
    }
    const string unused = oneOf(random, {"unused = 1", "Unused = {p1, p2}", "unused[1..2] = [3, 4]",
                                         "unused = a + b", "for i in 1..0: hard(a > i)"});
    INFO(model, unused);
    driver::Options options;
    options.level = static_cast<unsigned>(random.below(3));
    const auto outcomeOf = [&](const string &text) {
      driver::Compilation compilation(options);
      compilation.addText("test.cp", text);
      const bool isCompiled = compilation.read() && compilation.prepare(driver::Product::Wcsp);
      ++(isCompiled ? compiled : refused);
      StringSink sink;
      if (isCompiled)
        compilation.write(sink);
      for (const RenderedDiagnostic &diagnostic : compilation.takeDiagnostics())
        sink.text += diagnostic.text;
      return sink.text;
    };
    REQUIRE(outcomeOf(model) == outcomeOf(model + unused + "\n"));
    // Further up, it stands for a comment, so that the other lines keep their numbers.
    const size_t above = model.find("shared");
    REQUIRE(outcomeOf(string(model).insert(above, "#\n")) ==
            outcomeOf(string(model).insert(above, unused + "\n")));
  });
  CHECK(compiled > 0);
  CHECK(refused > 0);
}

TEST_CASE("a filter on many bindings at once passes those that it passes one by one") {
  forEachSeed(50, [](Random &random) {
    string filter = "i * " + to_string(between(random, -9, 9));
    for (int64_t terms = between(random, 1, 4); terms > 0; --terms)
      filter.insert(0, oneOf(random, {"(", "abs(", "-(", "!("})) +=
          ")" +
          oneOf(random, {" % 7 + j", " % (j - 40) - i", " > j", " * j % 5 <= 2", " == 0 || j < 9"});
    INFO(filter);
    // A division keeps a filter off the lanes.
    const auto passed = [&](const string &condition) {
      return outputOf(*readModel("p\nx 0 1\nfor i in 1..3, j in -9..300 if " + condition +
                                 ": (400 * i + j) * x\n"));
    };
    REQUIRE(passed(filter) == passed("(" + filter + ") / 1"));
  });
}

TEST_CASE("a loop over the entries of a sparse array passes the bindings that a full one does") {
  size_t compiled = 0;
  forEachSeed(150, [&](Random &random) {
    std::set<std::pair<int64_t, int64_t>> pairs;
    for (int64_t count = between(random, 1, 300); count > 0; --count)
      pairs.emplace(between(random, 1, 40), between(random, 1, 40));
    string sheet = "i,j,w\n";
    for (const auto &[i, j] : pairs)
      sheet += to_string(i) + "," + to_string(j) + "," + to_string(between(random, 0, 3)) + "\n";
    const auto test = [&] {
      return oneOf(random,
                   {"w[i, j]", "w[j, i] < inf", "w[i, j] == 2", "!w[i, j]", "linked(i, j)",
                    "w[j, j] > 0", "w[i, 41 - j] > 0", "i < j", "w[i, j] * j > 30", "j < 41",
                    "i > 1", "w[i - 1, j] > 0", "any(w[k, j] > 1 for k in 1..i)"});
    };
    string filter = test();
    for (int64_t more = between(random, 0, 2); more > 0; --more)
      filter += oneOf(random, {" && ", " && ", " || "}) + test();
    const auto anySet = [&] {
      return oneOf(random, {"1..40", "{41 - k for k in 1..40}", "{k * 7 % 41 for k in 1..40}"});
    };
    const string model =
        "p\nS = " + anySet() + "\ndata w[i in 1..40, j in S] default " +
        oneOf(random, {"0", "0", "inf", "2"}) +
        "\nlinked(a, b) = w[a, b] == 1 || w[b, a] == 1\nx 0 1\nfor i in 1..40, j in " +
        (random.below(2) == 0 ? anySet() : oneOf(random, {"S", "3..38", "1..41"})) + " if ";
    INFO(model, filter, "\n", sheet);
    const auto outcomeOf = [&](const string &condition) {
      driver::Compilation compilation({});
      compilation.addDataText("w.csv", sheet, "w");
      compilation.addText("test.cp", model + condition + ": (50 * i + j) * x\n");
      if (!compilation.read())
        return compilation.diagnostics.kept().back().message;
      ++compiled;
      return outputOf(compilation);
    };
    // With another use of its index, the loop must try every member.
    REQUIRE(outcomeOf(filter) == outcomeOf(filter + " || j != j"));
  });
  CHECK(compiled > 0);
}

TEST_CASE("decimals, negative terms and maximize give the exact objective") {
  forEachSeed(100, [](Random &random) {
    const PricedModel model(random);
    INFO(model.text());
    const auto source = readModel(model.text());
    const ir::Objective &objective = source->module.objective;
    Solutions expected;
    ir::Tuple tuple(4);
    do {
      const std::vector<int64_t> values{int64_t{tuple[0]} - 1, int64_t{tuple[1]} - 1,
                                        int64_t{tuple[2]} - 1, int64_t{tuple[3]} + 1};
      if (const auto value = model.objective(values))
        expected.emplace(values, (model.maximizes ? -*value : *value) - objective.offset);
    } while (ir::nextTuple(tuple, {4, 4, 4, 3}));
    const auto compilation =
        readModel(model.text(), optionsForSolver(static_cast<unsigned>(random.below(4))));
    REQUIRE(compilation->prepare(driver::Product::Wcsp));
    checkSolutions(source->module, *compilation, expected);
  });
}

} // namespace cpc::test
