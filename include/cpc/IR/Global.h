// Cost functions in intention: one of toulbar2's keywords, and its parameters.
#pragma once

#include "cpc/IR/Cost.h"
#include "cpc/IR/Domain.h"

#include <string>
#include <vector>

namespace cpc::ir {

/// The keywords whose meaning cpc knows. All others are Opaque, and carried through.
enum class GlobalKind : uint8_t {
  GreaterEqual,
  Greater,
  LessEqual,
  Less,
  Equal,
  Disjunction,
  SpecialDisjunction,
  AllDifferent,
  Cardinality,
  Same,
  Regular,
  Opaque,
};

struct Keyword {
  StringRef name;
  GlobalKind kind;
  /// The parameters, as blank-separated `tag:shape` fields; the tags are those of cfn. A shape is
  /// a letter for one ParamKind, `K(a|b)` for one of some words, `[letters]+` for a count and that
  /// many groups, or `[letters]S` for one group per scope variable. In a group, `+` makes the
  /// whole group a counted list. A field that starts with `?` may be absent at the end of a line.
  StringRef signature;

  /// toulbar2 reads the parameters of these from the keyword's own line, and drops the rest of it.
  bool endsItsLine() const { return signature.starts_with("?"); }

  bool isComparison() const { return kind <= GlobalKind::Equal; }

  /// True for the binary keywords, which interval variables may use.
  bool isArithmetic() const { return kind <= GlobalKind::SpecialDisjunction; }
};

ArrayRef<Keyword> allKeywords();
const Keyword *findKeyword(StringRef name);

enum class ParamKind : char {
  Word = 'K',
  Number = 'N',
  Cost = 'c',
  /// A value of the scope's domains. For an Opaque keyword, an index.
  Value = 'v',
  /// A position in the scope.
  Member = 'M',
};

struct GlobalParam {
  ParamKind kind = ParamKind::Number;
  int64_t value = 0;
  std::string word;
};

/// The parameters are flat, counts included, in wcsp's order. GlobalViews.h names them.
struct Global {
  const Keyword *keyword = nullptr;
  std::vector<GlobalParam> params;

  GlobalKind kind() const { return keyword->kind; }
  int64_t operator[](size_t index) const { return params[index].value; }
  /// The first parameter of the keywords that have several ways to count violations.
  StringRef metric() const { return params.front().word; }
};

/// One field of a Keyword's signature.
struct SignatureField {
  enum class Repeat : uint8_t { Once, Counted, PerVariable };

  StringRef tag;
  /// The ParamKinds of the single parameter, or of one group.
  StringRef letters;
  /// For a word, the choices, separated by '|'.
  StringRef choices;
  Repeat repeat = Repeat::Once;
  /// Each group is a count, then `letters` that many times.
  bool groupIsList = false;
  bool isOptional = false;
};

/// The fields of `keyword`. Those of sgcc depend on its `metric`.
SmallVector<SignatureField, 6> fieldsOf(const Keyword &keyword, StringRef metric);

/// The cost of a global that is not Opaque, when its scope takes `values`.
Cost costOf(const Global &global, ArrayRef<int64_t> values);

/// A true upper bound on the finite costs of a global over `arity` variables; 0 if it is Opaque.
Cost maxCostOf(const Global &global, size_t arity);

/// An arithmetic global on the indices of `x` and `y`; nothing if toulbar2 cannot take it so.
std::optional<Global> shiftToIndices(const Global &global, const Domain &x, const Domain &y);

/// Any other, on the indices of `common`. Values that it lacks get indices after its own.
Global lookUpIndices(const Global &global, const Domain &common);

} // namespace cpc::ir
