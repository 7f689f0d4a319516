// Labels, and the ordered sets that index arrays and loops.
#pragma once

#include "cpc/IR/Domain.h"

#include <llvm/ADT/StringMap.h>

namespace cpc::ir {

/// Names for the numbers from 1.
class Labels {
public:
  /// `name` is that of the set, for messages.
  explicit Labels(std::string name) : name(std::move(name)) {}

  /// False if it is there already.
  bool add(StringRef text);

  std::optional<int64_t> find(StringRef text) const;
  ArrayRef<std::string> all() const { return texts; }

  std::string name;

private:
  std::vector<std::string> texts;
  llvm::StringMap<int64_t> numbers;
};

/// "; did you mean ...?" for a text that is nearly one of `labels`; else empty.
std::string suggestLabel(StringRef text, const Labels &labels);

/// `text` as a model or a .sol file has it: in double quotes, unless it is a name.
std::string spellLabel(StringRef text);

/// The inverse, for a word that may be in quotes. Nothing if they are not closed.
std::optional<std::string> readLabel(StringRef word);

/// The label of `value` as it is, or the number if `labels` is null or has none for it.
std::string textOf(int64_t value, const Labels *labels);

/// The same, with a label spelled as in a model.
std::string spellValue(int64_t value, const Labels *labels);

/// Distinct integers in some order. Unlike a Domain, it may be empty or huge.
class Set {
public:
  Set() = default;
  /// Empty if `last` is below `first`.
  static Set range(int64_t first, int64_t last, const Labels *labels = nullptr);
  /// Repeats are dropped.
  static Set of(std::vector<int64_t> values, const Labels *labels = nullptr);
  static Set of(Domain domain, const Labels *labels = nullptr);
  static Set of(const Labels &labels) {
    return range(1, static_cast<int64_t>(labels.all().size()), &labels);
  }

  uint64_t size() const { return count; }
  bool isRange() const { return !listed; }
  int64_t min() const { return listed ? listed->min() : first; }
  int64_t max() const { return listed ? listed->max() : first + static_cast<int64_t>(count) - 1; }

  int64_t operator[](uint64_t position) const {
    return listed ? (*listed)[static_cast<uint32_t>(position)]
                  : first + static_cast<int64_t>(position);
  }

  std::optional<uint64_t> positionOf(int64_t value) const {
    if (listed)
      return listed->indexOf(value);
    const auto position = static_cast<uint64_t>(value - first);
    return position < count ? std::optional(position) : std::nullopt;
  }

  /// Whether it has each member of `other`. That is quick for two ranges, or two copies of one set.
  bool includes(const Set &other) const;

  /// For a set that is not empty, and has no more values than a domain can.
  Domain asDomain() const { return listed ? *listed : Domain(first, static_cast<uint32_t>(count)); }

  /// For people: its name, "1..9" or "{2, 3, 5}".
  std::string describe() const;

  const Labels *labels = nullptr;

private:
  int64_t first = 1;
  uint64_t count = 0;
  std::shared_ptr<const Domain> listed;
};

/// How many entries an array with these index sets has.
double spaceOf(ArrayRef<Set> axes);

/// The indices of the entry at `offset`, in row-major order.
SmallVector<int64_t, 4> indicesAt(ArrayRef<Set> axes, uint64_t offset);

/// Such as `x[Lyon,3]`.
std::string elementName(StringRef array, ArrayRef<Set> axes, uint64_t offset);

} // namespace cpc::ir
