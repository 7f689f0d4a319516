// Two ways to go from one objective to the next. Each takes the first of a module's priorities, and
// if it cannot, returns false and changes nothing.
#pragma once

#include "cpc/IR/Module.h"

namespace cpc::analysis {

/// Makes every cost so large that its least step outweighs the whole priority, and adds that. The
/// objective is then in no one's units. It fails if the costs would be too large.
bool weighNextPriority(ir::Module &module);

/// Requires that the present total is at most `reached`, and makes the priority the objective. It
/// fails if some cost is not a formula or a small table.
bool moveToNextPriority(ir::Module &module, ir::Cost reached);

/// No solution costs more. Nothing, if that cannot be told quickly.
std::optional<ir::Cost> greatestTotal(const ir::Module &module);

/// Whether a function can cost something and still be allowed.
bool isSoft(const ir::Module &module, const ir::Function &function);

/// Multiply each cost. A soft comparison costs its gap, and some costs of the keywords that are
/// passed through are not marked as such, so those two cannot be scaled.
void scaleCosts(ir::Table &table, int64_t factor);
void scaleCosts(ir::Global &global, int64_t factor);
bool canScale(const ir::Global &global);

} // namespace cpc::analysis
