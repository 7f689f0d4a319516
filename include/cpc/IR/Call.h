// A named condition with its arguments, as a node of a formula has it.
#pragma once

#include "cpc/IR/Array.h"
#include "cpc/IR/Conditions.h"

#include <llvm/ADT/IntrusiveRefCntPtr.h>

namespace cpc::ir {

using NodeId = uint32_t;
constexpr NodeId noNode = UINT32_MAX;

/// The copies of a node share it.
struct Call : llvm::ThreadSafeRefCountedBase<Call> {
  /// A run of `inputs`, or else an array. So the rows of a large table are no nodes, and all calls
  /// share them.
  struct Argument {
    uint32_t first = 0;
    uint32_t size = 0;
    const Array *constants = nullptr;

    bool operator==(const Argument &) const = default;
  };

  explicit Call(Condition condition) : condition(condition) {}

  /// Each appends an argument.
  void add(ArrayRef<NodeId> nodes);
  void add(const Array &constants);
  void add(std::vector<double> constants, ArrayPool &pool);

  /// None, if it is an array.
  ArrayRef<NodeId> nodesOf(size_t argument) const { return runOf(argument, ArrayRef(inputs)); }
  /// None, unless it is an array.
  ArrayRef<double> constantsOf(size_t argument) const {
    return arguments[argument].constants ? arguments[argument].constants->values() : std::nullopt;
  }
  /// The part for one argument, of a list with an item for each input.
  template <class T> ArrayRef<T> runOf(size_t argument, ArrayRef<T> perInput) const {
    const auto [first, size, constants] = arguments[argument];
    return constants ? ArrayRef<T>() : perInput.slice(first, size);
  }
  /// They refer to `values`, which has one for each input.
  SmallVector<ArrayRef<double>, 4> argumentsFrom(ArrayRef<double> values) const;

  bool holds(ArrayRef<double> values) const {
    return infoOf(condition).holds(argumentsFrom(values));
  }
  /// Why the arguments do not suit the condition; empty if they do.
  StringRef whatIsWrong() const;

  uint64_t hash() const;
  bool operator==(const Call &other) const {
    return condition == other.condition && arguments == other.arguments && inputs == other.inputs;
  }

  Condition condition;
  SmallVector<Argument, 4> arguments;
  /// In a node, there is at least one.
  std::vector<NodeId> inputs;
};

} // namespace cpc::ir
