#include "cpc/IR/Call.h"

#include "cpc/IR/Cost.h"

#include <llvm/ADT/Hashing.h>
#include <llvm/ADT/SmallVectorExtras.h>

#include <map>

namespace cpc::ir {

void Call::add(ArrayRef<NodeId> nodes) {
  arguments.push_back({static_cast<uint32_t>(inputs.size()), static_cast<uint32_t>(nodes.size())});
  llvm::append_range(inputs, nodes);
}

void Call::add(const Array &constants) {
  arguments.push_back({static_cast<uint32_t>(inputs.size()),
                       static_cast<uint32_t>(constants.values().size()), &constants});
}

void Call::add(std::vector<double> constants, ArrayPool &pool) {
  if (constants.empty())
    add(ArrayRef<NodeId>());
  else
    add(pool.intern(std::move(constants)));
}

SmallVector<ArrayRef<double>, 4> Call::argumentsFrom(ArrayRef<double> values) const {
  SmallVector<ArrayRef<double>, 4> result;
  for (const auto &[number, argument] : llvm::enumerate(arguments))
    result.push_back(argument.constants ? constantsOf(number) : runOf(number, values));
  return result;
}

static bool areKeys(ArrayRef<double> keys) {
  return llvm::all_of(keys, [](double key) { return asExactInteger(key).has_value(); }) &&
         infoOf(Condition::AllDiff).holds(keys);
}

StringRef Call::whatIsWrong() const {
  const ConditionInfo &info = infoOf(condition);
  if (arguments.size() != info.parameters.size())
    return "it has the wrong number of arguments";
  std::map<char, uint32_t> sizeOfLetter;
  for (const auto &[number, parameter, argument] : llvm::enumerate(info.parameters, arguments)) {
    if (parameter.kind == Parameter::Kind::Number && nodesOf(number).size() != 1)
      return "a list stands where a number belongs";
    if (parameter.kind == Parameter::Kind::Keys &&
        (!nodesOf(number).empty() || !areKeys(constantsOf(number))))
      return "its keys are not an array of distinct integers";
    if (parameter.size != 0 &&
        sizeOfLetter.try_emplace(parameter.size, argument.size).first->second != argument.size)
      return "its lists pair up, but differ in size";
  }
  if (condition == Condition::Routes && llvm::is_contained(constantsOf(1), 0.0))
    return "0 is the depot, and cannot be a stop";
  const auto sizes =
      llvm::map_to_vector(arguments, [](const Argument &each) { return size_t{each.size}; });
  return info.fits && !info.fits(sizes) ? "the sizes of its lists do not fit each other" : "";
}

uint64_t Call::hash() const {
  llvm::hash_code code =
      llvm::hash_combine(condition, llvm::hash_combine_range(inputs.begin(), inputs.end()));
  for (const Argument &argument : arguments)
    code = llvm::hash_combine(code, argument.constants);
  return code;
}

} // namespace cpc::ir
