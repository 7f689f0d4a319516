// What a model names besides single variables: constants, sets, arrays, expressions and functions.
#pragma once

#include "Formulas/Form.h"
#include "Syntax/Tree.h"

#include <llvm/ADT/DenseMap.h>

namespace cpc::frontend {

/// An array with no axes is a single thing.
struct Entity {
  enum class Kind : uint8_t {
    Numbers,
    /// One of Numbers that a model has declared as a label.
    Label,
    Sets,
    Variables,
    /// `body`, with a loop index for each axis.
    Expression,
    /// The children of `body`, one for each entry.
    ExpressionList,
    /// The entries of `body`, which is an array.
    ExpressionArray,
    /// `root` of `tree`. `indexNames` are its parameters, and it sees the variables before `first`.
    Function,
    /// Its declaration had an error.
    Broken,
  };

  Kind kind = Kind::Broken;
  Span name;
  std::vector<ir::Set> axes = {};
  /// Its axes count from 1 only because it was given none.
  bool hasDefaultAxes = false;
  std::vector<double> numbers = {};
  /// Data with a default keeps only the numbers that were given, by their offsets.
  std::optional<double> fallback = std::nullopt;
  llvm::DenseMap<uint64_t, double> given{};
  const ir::Labels *labels = nullptr;
  std::vector<ir::Set> sets = {};
  ir::VariableId first = 0;
  Form body = {};
  /// Empty for an axis that has no name.
  std::vector<Span> indexNames = {};
  std::shared_ptr<const Tree> tree = nullptr;
  ExprId root = noExpr;
  /// How many were declared before it.
  uint32_t number = 0;

  double numberAt(uint64_t offset) const {
    if (!fallback)
      return numbers[offset];
    const auto found = given.find(offset);
    return found == given.end() ? *fallback : found->second;
  }
  uint64_t size() const { return static_cast<uint64_t>(spaceOf(axes)); }
};

/// What a statement can see: that which was declared above it.
struct Visible {
  size_t variables;
  size_t entities;
};

class Entities {
public:
  const Entity *find(StringRef name) const { return all.empty() ? nullptr : byName.lookup(name); }

  /// Its name must be new.
  Entity &add(Entity entity) {
    entity.number = static_cast<uint32_t>(all.size());
    Entity &added = all.emplace_back(std::move(entity));
    const bool isNew = byName.try_emplace(added.name, &added).second;
    CPC_ASSERT(isNew, "a name is declared once");
    return added;
  }

  const std::deque<Entity> &list() const { return all; }

private:
  std::deque<Entity> all;
  llvm::StringMap<const Entity *> byName;
};

} // namespace cpc::frontend
