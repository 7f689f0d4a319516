// The wcsp format. Counts are checked against what comes, and nothing is allocated on their word.
#include "Common/GlobalParser.h"
#include "Common/WcspWords.h"
#include "Cp/TableParser.h"
#include "cpc/Analysis/Verifier.h"
#include "cpc/Frontend/Frontend.h"
#include "cpc/IR/TableBuilder.h"

#include <llvm/ADT/DenseSet.h>
#include <llvm/Support/FormatVariadic.h>

#include <map>

namespace cpc::frontend {
namespace {

constexpr auto solverInt = static_cast<int64_t>(Limits::solverInt);

class WcspReader {
public:
  WcspReader(Span &text, Diagnostics &diagnostics, unsigned depth)
      : text(text), last(text.take_front(0)), diagnostics(diagnostics), depth(depth) {}

  ir::Module read() {
    module.name = next("the problem's name").str();
    const int64_t variables = integer("the number of variables", 0, solverInt);
    const int64_t maxSize = integer("the greatest domain size", 0, INT64_MAX);
    const Span maxSizeWord = last;
    const int64_t functions = integer("the number of cost functions", 0, solverInt);
    module.ub = integer("UB", 0, INT64_MAX);
    module.header = last;
    for (int64_t index = 0; index < variables; ++index)
      readVariable();
    if (llvm::any_of(module.variables, [&](const ir::Variable &v) {
          return !v.isInterval() && v.domain->size() > maxSize;
        }))
      diagnostics.warning(maxSizeWord,
                          "a domain is larger than the greatest size that the header announces");
    for (int64_t index = 0; index < functions; ++index) {
      if (text.ltrim().empty())
        fail(last.take_back(0), "the file ends after " + plural(index, "cost function") +
                                    ", but its header announces " + Twine(functions));
      readFunction();
    }
    if (Span rest = text; depth == 0 && !text.ltrim().empty())
      fail(takeWord(rest),
           "toulbar2 would ignore this: the header announces " +
               plural(functions, "cost function") +
               ", and they have ended; is that count or a count of tuples too small?");
    return std::move(module);
  }

  /// Of a nested problem, all its words in their plain spelling.
  std::vector<ir::GlobalParam> transcript;

private:
  /// A shared function, and its tuples as written.
  struct Shared {
    uint32_t table;
    Span tuples;
    int64_t count;
  };

  Span keep(Span word, const Twine &what) {
    if (word.empty())
      fail(last.take_back(0), "the file ends early: expected " + what);
    return last = word;
  }

  void transcribe(const Twine &word) {
    if (depth > 0)
      transcript.push_back({ir::ParamKind::Word, 0, word.str()});
  }

  Span next(const Twine &what) {
    transcribe(keep(takeWord(text), what));
    return last;
  }

  int64_t integer(const Twine &what, int64_t least, int64_t greatest) {
    const int64_t value =
        expectInteger(keep(takeWcspNumber(text, diagnostics), what), what, least, greatest);
    transcribe(Twine(value));
    return value;
  }

  void readVariable() {
    const int64_t size = integer("a domain size", -solverInt, solverInt);
    if (size == 0)
      fail(last, "a domain cannot be empty");
    module.variables.push_back(
        {"x" + std::to_string(module.variables.size()),
         module.domains.intern(ir::Domain(0, static_cast<uint32_t>(std::abs(size)))), last,
         std::nullopt,
         /*kept=*/true, size < 0 ? ir::Storage::Interval : ir::Storage::Enumerated});
  }

  ir::Scope readScope(int64_t arity) {
    ir::Scope scope;
    llvm::SmallDenseSet<int64_t, 8> seen;
    for (int64_t i = 0; i < arity; ++i) {
      scope.push_back(static_cast<ir::VariableId>(
          integer("a variable's index", 0, static_cast<int64_t>(module.variables.size()) - 1)));
      if (!seen.insert(scope.back()).second)
        fail(last, "this variable is already in the scope");
    }
    return scope;
  }

  void readFunction() {
    const int64_t arity = integer("an arity", -solverInt, solverInt);
    const Span first = last;
    ir::Scope scope = readScope(std::abs(arity));
    const ir::Cost defaultCost = integer("a default cost, or -1 for a keyword", -1, INT64_MAX);
    const Span defaultWord = last;
    const size_t numbered = shared.size();
    if (defaultCost == -1) {
      readGlobal(std::move(scope), first);
    } else if (const int64_t count =
                   integer("a number of tuples", -solverInt, scope.empty() ? 1 : solverInt);
               count < 0) {
      if (arity < 0)
        fail(first, "a reuse cannot itself be shared");
      module.functions.push_back(readReuse(std::move(scope), defaultCost, defaultWord, -count));
      module.functions.back().source = spanning(first, last);
    } else {
      const Span head = spanning(first, last);
      const Span tuples = text;
      ir::Table table = readTuples(module.sizesOf(scope), defaultCost, count);
      const bool getsNumber = arity < 0 && !module.variables[scope.front()].isInterval() &&
                              (arity >= -3 || defaultCost != 0 || count != 0);
      table.shared = getsNumber;
      module.functions.push_back(module.addBody(std::move(table), std::move(scope), head));
      if (getsNumber)
        shared.push_back({module.functions.back().body, tuples, count});
    }
    if (arity < 0 && shared.size() == numbered)
      diagnostics.warning(
          first,
          "toulbar2 gives this shared function no number, so the later ones move down by one");
  }

  ir::Table readTuples(const ir::Sizes &sizes, ir::Cost defaultCost, int64_t count) {
    ir::TableBuilder builder(sizes, defaultCost,
                             std::min<uint64_t>(count, text.size() / (2 * (sizes.size() + 1))));
    ir::Tuple tuple(sizes.size());
    for (int64_t row = 0; row < count; ++row) {
      const char *place = nullptr;
      for (auto [index, size] : llvm::zip_equal(tuple, sizes)) {
        index = static_cast<uint32_t>(integer("a value's index", 0, size - 1));
        place = place ? place : last.begin();
      }
      builder.add(tuple, integer("a cost", 0, INT64_MAX), place);
    }
    ir::Table table = builder.finish();
    warnOfRepeats(builder.repeats(), diagnostics);
    return table;
  }

  ir::Function readReuse(ir::Scope scope, ir::Cost defaultCost, Span defaultWord, int64_t number) {
    if (scope.empty()) {
      diagnostics.warning(last, "toulbar2 ignores a reuse at arity 0, and takes the default cost");
      return module.addBody(ir::Table::constant({}, defaultCost), {}, {});
    }
    if (number > static_cast<int64_t>(shared.size()))
      fail(last, "there is no shared function " + Twine(number) + ": toulbar2 has numbered " +
                     Twine(shared.size()) + " so far");
    const Shared &original = shared[number - 1];
    const ir::Sizes sizes = module.sizesOf(scope);
    const ir::Cost sharedDefault = module.tables[original.table].defaultCost();
    if (module.tables[original.table].sizes() != ArrayRef(sizes))
      fail(last, "shared function " + Twine(number) + " has other domain sizes than this scope");
    if (scope.size() <= 3 || defaultCost == sharedDefault)
      return {ir::BodyKind::Table, original.table, std::move(scope), {}};

    diagnostics.warning(
        defaultWord,
        "at arity 4 or more, toulbar2 takes this default cost, not the shared function's " +
            Twine(sharedDefault));
    const auto [entry, isNew] =
        otherDefaults.try_emplace({number, defaultCost}, module.tables.size());
    if (isNew) {
      Span tuples = original.tuples;
      Diagnostics seenBefore;
      module.tables
          .emplace_back(
              WcspReader(tuples, seenBefore, depth).readTuples(sizes, defaultCost, original.count))
          .shared = true;
    }
    return {ir::BodyKind::Table, entry->second, std::move(scope), {}};
  }

  void readGlobal(ir::Scope scope, Span first) {
    constexpr unsigned maxDepth = 100;
    const Span keyword = next("a keyword");
    ir::Global global = takeWcspGlobal(keyword, text, scope, module, diagnostics);
    if (keyword == "wcsp") {
      if (depth == maxDepth)
        fail(keyword, "problems are nested more than " + Twine(maxDepth) + " deep");
      WcspReader nested(text, diagnostics, depth + 1);
      nested.read();
      llvm::append_range(global.params, nested.transcript);
    }
    for (const ir::GlobalParam &param : depth > 0 ? ArrayRef(global.params) : std::nullopt)
      transcribe(param.kind == ir::ParamKind::Word
                     ? param.word
                     : std::to_string(param.kind == ir::ParamKind::Member ? scope[param.value]
                                                                          : param.value));
    last = text.take_front(0);
    module.functions.push_back(
        module.addBody(std::move(global), std::move(scope), spanning(first, keyword)));
  }

  Span &text;
  /// The last word taken.
  Span last;
  Diagnostics &diagnostics;
  unsigned depth;
  ir::Module module;
  std::vector<Shared> shared;
  std::map<std::pair<int64_t, ir::Cost>, uint32_t> otherDefaults;
};

/// cpc reads text in any encoding, but toulbar2 knows only ASCII, and gives no error.
void warnOfRespellings(const Source &source, const ir::Module &module, Diagnostics &diagnostics) {
  const Respellings &changes = source.respellings;
  if (changes.wasUtf16) {
    diagnostics.warning(
        source.text.take_front(0),
        "toulbar2 misreads UTF-16; save this file as ASCII, or convert it with cpc");
    return;
  }
  Span rest = source.text;
  const Span name = takeWord(rest);
  for (const auto &[offset, character] : changes.characters)
    if (const Span place = source.text.substr(offset, 1);
        place.begin() < name.begin() || place.begin() >= name.end())
      diagnostics.warning(place, llvm::formatv("toulbar2 misreads the character U+{0:X-4} here; "
                                               "use ASCII, or convert this file with cpc",
                                               character));
  for (const ir::Function &function : module.functions)
    if (changes.hadBareCarriageReturn && function.kind == ir::BodyKind::Global &&
        module.globals[function.body].keyword->endsItsLine())
      diagnostics.warning(function.source, "toulbar2 reads this keyword up to a line feed, and "
                                           "this file has lines that end without one");
}

} // namespace

ir::Module readWcsp(const Source &source, Diagnostics &diagnostics) {
  ir::Module module;
  Span text = source.text;
  // After one error, the counts no longer say where anything is.
  if (attempt(diagnostics, [&] { module = WcspReader(text, diagnostics, 0).read(); }))
    analysis::checkIntervals(module, diagnostics);
  warnOfRespellings(source, module, diagnostics);
  return module;
}

} // namespace cpc::frontend
