#include "Shown.h"

namespace cpc::solution {

double valueOf(const ir::Output &output, const Assignment &assignment) {
  ir::Tuple tuple;
  for (const ir::VariableId id : output.scope)
    tuple.push_back(assignment[id]);
  return ir::Evaluator(output.formula)(tuple) + 0.0;
}

std::vector<std::string> objectivesOf(const ir::Module &module, ir::Cost first,
                                      ArrayRef<ir::Cost> later) {
  std::vector<std::string> values;
  if (!later.empty())
    values.push_back(module.objective.valueAt(first));
  for (const auto [priority, total] : llvm::zip(module.priorities, later))
    values.push_back(priority.objective.valueAt(total));
  return values;
}

void forEachDeclaration(const ir::Module &module, function_ref<void(ir::VariableId)> single,
                        function_ref<void(const ir::VariableArray &)> array) {
  ir::VariableId next = 0;
  for (const ir::VariableArray &each : module.variableArrays) {
    llvm::for_each(llvm::seq(next, each.first), single);
    array(each);
    next = each.first + static_cast<ir::VariableId>(spaceOf(each.axes));
  }
  llvm::for_each(llvm::seq(next, module.firstDefined()), single);
}

} // namespace cpc::solution
