// What stands for a formula. It is worked out once, and put in for every function that applies it.
#pragma once

#include "Support/Bodies.h"
#include "cpc/Analysis/Slope.h"

#include <variant>

namespace cpc::passes {

// NOLINTNEXTLINE(bugprone-exception-escape): the check misjudges the move of a std::variant.
struct Part {
  std::variant<ir::Formula, ir::Table, ir::Global> body;
  /// The formula's parameters, and after them the added variables.
  Positions scope;
  /// An added variable. If it has one, the part is needed only where that variable is.
  std::optional<uint32_t> defines = std::nullopt;
};

/// What an added variable stands for. Functions that need the same one share it.
struct Meaning {
  /// Its parameters are numbered as they first appear.
  ir::Formula formula;
  /// Only parameters of the whole formula.
  Positions scope;
  /// Rising if the variable is only an upper bound, Falling if a lower one, and else Mixed.
  analysis::Slope side;
};

struct AddedVariable {
  const ir::Domain *domain;
  /// The start of its name.
  StringRef stem;
  std::optional<Meaning> meaning = std::nullopt;
};

struct Reformulation {
  /// Without any, the formula stays.
  std::vector<Part> parts;
  /// For Keep::Solutions, the parts determine these variables from the formula's own.
  std::vector<AddedVariable> added;
  /// What was done, or why not; it may be empty. `{3}` stands for the name of parameter 3.
  std::string remark;
};

/// Replaces each function that applies formula i by `plans[i]`, or only those that are wanted.
void applyPlans(ir::Module &module, Context &context, MutableArrayRef<Reformulation> plans,
                function_ref<bool(const ir::Function &)> isWanted = nullptr);

/// Makes formulas of the hard `salldiff` keywords that the solver may be better off without.
void openHardKeywords(ir::Module &module, const Context &context);

/// Gives up the plans whose tables would make the file much larger than it is at -O2.
void keepOutputSmall(const ir::Module &module, const Context &context,
                     MutableArrayRef<Reformulation> plans);

} // namespace cpc::passes
