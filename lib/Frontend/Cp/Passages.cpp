#include "Cp/Passages.h"

#include "Cp/Reuses.h"
#include "cpc/Support/Parallel.h"

namespace cpc::frontend {
namespace {

struct Passage {
  ArrayRef<FunctionLine> lines;
  /// How many of these are above it.
  uint32_t tables;
  uint32_t sharedLines;
  double bytes = 0;

  bool isLoop() const { return lines.front().kind >= LineKind::Loop; }
};

std::vector<Passage> passagesOf(const Outline &outline) {
  std::vector<Passage> passages;
  uint32_t tables = 0;
  uint32_t sharedLines = 0;
  for (const FunctionLine &line : outline.functions) {
    if (passages.empty() || passages.back().isLoop() || line.kind >= LineKind::Loop)
      passages.push_back({ArrayRef(&line, size_t{0}), tables, sharedLines});
    Passage &last = passages.back();
    last.lines = {last.lines.begin(), &line + 1};
    last.bytes += static_cast<double>(line.text.size());
    sharedLines += line.kind == LineKind::SharedFormula ? 1 : 0;
    if (line.kind == LineKind::Table)
      for (const Span tuples : outline.tables[tables++].tuples)
        last.bytes += static_cast<double>(tuples.size());
  }
  return passages;
}

Expansion expandPart(const Model &model, const Outline &outline, Passage passage, unsigned part,
                     unsigned parts, Diagnostics &diagnostics) {
  constexpr unsigned bindingsPerBatch = 4;
  constexpr unsigned batchesPerPart = 64;
  const auto linesPerBatch =
      static_cast<unsigned>(1 + (passage.lines.size() / batchesPerPart / parts));
  StatementExpander statements(
      model, {part, parts, passage.isLoop() ? bindingsPerBatch : linesPerBatch}, diagnostics);
  Reuses reuses(outline, statements);
  const auto read = [&](const FunctionLine &line) {
    if (line.kind == LineKind::SharedFormula) {
      reuses.define(passage.sharedLines);
    } else if (line.kind == LineKind::Reuse) {
      reuses.reuse(line, passage.sharedLines);
    } else if (line.kind == LineKind::Table) {
      const ir::Scope columns =
          statements.variablesOf(splitAfterNames(line.text).names, line.visible());
      ir::Scope scope;
      ir::Table table =
          parseTable(outline.tables[passage.tables], columns, model.module, scope, diagnostics);
      statements.addTable(std::move(table), scope, line.text);
    } else {
      statements.expand(line.text, line.kind, line.visible());
    }
  };
  for (const FunctionLine &line : passage.lines) {
    // Nothing more would be shown, and a line past a limit takes a while to refuse.
    if (diagnostics.isFull(Severity::Error))
      break;
    attempt(diagnostics, [&] {
      if (passage.isLoop())
        read(line);
      else
        statements.portion.take([&] { read(line); });
    });
    passage.tables += line.kind == LineKind::Table ? 1 : 0;
    passage.sharedLines += line.kind == LineKind::SharedFormula ? 1 : 0;
  }
  return statements.finish();
}

} // namespace

std::vector<Parts> expandPassages(const Model &model, const Outline &outline,
                                  Diagnostics &diagnostics) {
  // Many loops keep the threads busy as they are.
  constexpr size_t maxSharedLoops = 50;
  constexpr unsigned maxParts = 16;
  constexpr double bytesPerPart = 50'000;
  const std::vector<Passage> passages = passagesOf(outline);
  const size_t loops = llvm::count_if(passages, std::mem_fn(&Passage::isLoop));
  const unsigned mostParts = std::min(model.input.threads, maxParts);
  const unsigned partsPerLoop = loops <= maxSharedLoops ? mostParts : 1;

  struct Task {
    size_t passage;
    unsigned part;
    Diagnostics diagnostics = {};
  };
  std::vector<Task> tasks;
  std::vector<Parts> results(passages.size());
  for (const auto &[number, passage] : llvm::enumerate(passages)) {
    results[number].resize(passage.isLoop() ? partsPerLoop
                                            : threadsFor(passage.bytes, bytesPerPart, mostParts));
    for (const unsigned part : llvm::seq<unsigned>(results[number].size()))
      tasks.push_back({number, part});
  }
  parallelFor(model.input.threads, tasks.size(), [&](size_t index, unsigned) {
    Task &task = tasks[index];
    Parts &parts = results[task.passage];
    parts[task.part] = expandPart(model, outline, passages[task.passage], task.part,
                                  static_cast<unsigned>(parts.size()), task.diagnostics);
  });

  ArrayRef<Task> rest = tasks;
  for (auto [passage, parts] : llvm::zip_equal(passages, results)) {
    Diagnostics own;
    uint64_t spent = 0;
    for (const Expansion &part : parts) {
      own.merge(rest.front().diagnostics);
      spent += part.spent;
      rest = rest.drop_front();
    }
    // A message must be about the first binding that has it, so such a loop is expanded again.
    if (passage.isLoop() && parts.size() > 1 && !diagnostics.isFull(Severity::Error) &&
        (!own.kept().empty() || spent > model.input.limits.bindings)) {
      own = {};
      parts.clear();
      parts.push_back(expandPart(model, outline, passage, 0, 1, own));
    }
    if (!passage.isLoop() || !diagnostics.isFull(Severity::Error))
      diagnostics.merge(own);
  }
  return results;
}

} // namespace cpc::frontend
