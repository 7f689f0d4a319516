// The values of a solution, as every report takes them.
#pragma once

#include "cpc/Solution/Assignment.h"

namespace cpc::solution {

inline int64_t valueOf(const ir::Module &module, const Assignment &assignment, size_t id) {
  return (*module.variables[id].domain)[assignment[id]];
}

double valueOf(const ir::Output &output, const Assignment &assignment);

/// Visits the single variables and the arrays, in the order of their declarations.
void forEachDeclaration(const ir::Module &module, function_ref<void(ir::VariableId)> single,
                        function_ref<void(const ir::VariableArray &)> array);

/// Each objective in its own units, for a model that has priorities; else none.
std::vector<std::string> objectivesOf(const ir::Module &module, ir::Cost first,
                                      ArrayRef<ir::Cost> later);

} // namespace cpc::solution
