// An array of one or two dimensions as a table of cells, for people.
#pragma once

#include "cpc/Solution/Assignment.h"

namespace cpc::solution {

using Row = std::vector<std::string>;
using Spelling = function_ref<std::string(int64_t value, const ir::Labels *labels)>;

/// The first row has `corner` and the labels of the last index. One dimension is one row below it.
std::vector<Row> gridOf(const ir::VariableArray &array, const ir::Module &module,
                        const Assignment &assignment, StringRef corner, Spelling spell);

} // namespace cpc::solution
