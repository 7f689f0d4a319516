// What cpc knows of toulbar2 beyond its documented formats: its limits, and the faults to steer
// around. docs/formats.md lists them for users.
#pragma once

#include "cpc/IR/Module.h"
#include "cpc/Support/Diagnostics.h"

namespace cpc::target {

enum class Format : uint8_t { Wcsp, Cfn };

// Writing a file.

/// Warns of what the solver may refuse or get wrong. Reports what `format` cannot express, and then
/// returns false.
bool checkLimits(const ir::Module &module, Format format, Diagnostics &diagnostics);

/// The bound to write for `ub`.
ir::Cost writtenBound(ir::Cost ub, Format format);

/// Whether the table of `function` may be written once for several functions.
bool canShare(const ir::Module &module, const ir::Function &function, Format format);

struct WrittenGlobal {
  ir::Global global;
  ir::Scope scope;
};

/// A global as the solver must be given it: with indices for values, with the numbers in `indexOf`
/// for variables, and with `ub` for a hard cost.
WrittenGlobal spellGlobal(const ir::Module &module, const ir::Function &function, Format format,
                          ir::Cost ub, ArrayRef<uint32_t> indexOf);

/// How many of the `params` of a global may share a line of a wcsp file.
size_t paramsOnFirstLine(ArrayRef<ir::GlobalParam> params);

// Running the solver.

/// The flags with which the solver copes with `module`.
std::vector<std::string> flagsFor(const ir::Module &module);

} // namespace cpc::target
