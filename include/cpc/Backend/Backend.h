// IR to text. The solver's formats need a module that has been lowered and tabulated.
#pragma once

#include "cpc/IR/Module.h"
#include "cpc/Support/Diagnostics.h"
#include "cpc/Support/Output.h"
#include "cpc/Support/Progress.h"
#include "cpc/Target/Toulbar2.h"

namespace cpc::backend {

using target::Format;

/// What both formats make of a module. Once it exists, writing can fail only on I/O.
struct Layout {
  const ir::Module *module = nullptr;
  Format format = Format::Wcsp;
  target::Solver solver;
  ir::Cost ub = 0;
  /// The variables that are written, and each variable's place among them.
  std::vector<ir::VariableId> variables;
  std::vector<uint32_t> indexOf;
  /// For each table, how many functions write it as one shared table; else 0.
  std::vector<uint32_t> sharers;

  target::WrittenGlobal spell(const ir::Function &function) const {
    return spellGlobal(*module, function, format, solver, ub, indexOf);
  }
};

std::optional<Layout> layOut(const ir::Module &module, Format format, target::Solver solver,
                             Diagnostics &diagnostics);

struct WriteOptions {
  unsigned threads = 1;
  ProgressCallback progress;
  /// If not empty, gets the bytes written for each function.
  MutableArrayRef<uint64_t> bytesByFunction;
};

/// Stops early if `sink` fails.
void write(const Layout &layout, Sink &sink, const WriteOptions &options);

/// Any module, as text that frontend::readIr reads back.
std::string printIr(const ir::Module &module);

/// What -O3 and the engines see in `module`. docs/ir.md describes the text.
std::string printStructure(const ir::Module &module, const SourceManager &sources);

} // namespace cpc::backend
