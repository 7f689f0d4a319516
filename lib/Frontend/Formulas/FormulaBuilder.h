// One formula while it is elaborated: its nodes, the variables that have become its parameters,
// and what is known of their values. It is cleared and used again, so it rarely allocates.
#pragma once

#include "cpc/Analysis/Range.h"
#include "cpc/IR/Builder.h"
#include "cpc/IR/Module.h"

namespace cpc::frontend {

class FormulaBuilder : public ir::Builder {
public:
  FormulaBuilder(const ir::Module &module, const Limits &limits) : module(module), limits(limits) {}

  /// Starts a new formula.
  void clear();

  /// Puts a variable in the scope, with the values of `domain`. Returns its parameter's number.
  uint32_t addToScope(ir::VariableId id, const ir::Domain *domain) {
    if (id >= paramOf.size())
      paramOf.resize(module.variables.size(), noParam);
    if (paramOf[id] == noParam) {
      paramOf[id] = static_cast<uint32_t>(variables.size());
      variables.push_back(id);
      domains.push_back(domain);
    }
    return paramOf[id];
  }

  /// The variables so far, in order of first appearance.
  const ir::Scope &scope() const { return variables; }

  ArrayRef<const ir::Domain *> params() const { return domains; }

  bool hasPins() const {
    return llvm::any_of(variables, [&](ir::VariableId id) { return module.variables[id].pin; });
  }

  /// A pinned variable counts as its value, here and in the next three.
  const analysis::Range &range(ir::NodeId id);

  /// The formula of a node. The numbers of its parameters here go to `used`.
  ir::Formula part(ir::NodeId id, SmallVectorImpl<uint32_t> &used);

  /// The value of a node, if range analysis proves one.
  std::optional<double> constantValue(ir::NodeId id);

  /// Whether some assignment makes the node zero. Where that is too much to try, by its range.
  bool mayBeZero(ir::NodeId id);

  /// Counts work that may add no node, and fails when the formula has grown past its limit.
  void spend(Span where, uint64_t steps);

  /// Valid until the next call.
  const ir::Formula &finish(ir::NodeId root);

  /// Whether the node is a comparison, or made of such.
  bool isCondition(ir::NodeId id) const;

  /// A defined variable seems able to take each value of its range. Where that could change an
  /// error, a message or a cost, this is thrown, and the formula is built again without any.
  struct NeedsWritingOut {};
  bool readsDefined() const {
    return mayReadDefined &&
           llvm::any_of(variables, [&](ir::VariableId id) { return module.isDefined(id); });
  }
  void requireWrittenOut() const {
    if (readsDefined())
      throw NeedsWritingOut();
  }
  /// The same, unless node `root` is always an exact integer, whatever the sign of a zero. Returns
  /// its range, without regard to pins, if it reads a defined variable.
  std::optional<analysis::Range> requirePlainInteger(ir::NodeId root);

  bool mayReadDefined = false;
  /// The Formula::offset, where that is settled before the formula is finished.
  ir::Cost offset = 0;
  /// What `spend` has counted.
  uint64_t spent = 0;
  /// The open statements of library functions.
  unsigned statementDepth = 0;

private:
  static constexpr uint32_t noParam = UINT32_MAX;

  std::optional<double> fixedValueOf(uint32_t param) const;

  const ir::Module &module;
  const Limits &limits;
  ir::Scope variables;
  SmallVector<const ir::Domain *, 4> domains;
  /// For each of the module's variables, its parameter here, if it has one.
  std::vector<uint32_t> paramOf;
  /// For the nodes that have been asked about, and those before them. Few formulas need any.
  std::vector<analysis::Range> ranges;
  ir::Extractor extractor;
  ir::Formula formula;
  /// Nodes that mayBeZero has visited in this formula.
  size_t zeroWork = 0;
  /// Generated models have one divisor on thousands of lines, and it is tried only once.
  ir::FormulaSet tried;
  std::vector<bool> triedMayBeZero;
};

} // namespace cpc::frontend
