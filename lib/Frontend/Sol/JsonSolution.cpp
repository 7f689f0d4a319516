// A solution as JSON: an object by name, in which an array is nested lists, or objects by label.
#include "Common/Symbols.h"
#include "Data/Json.h"
#include "cpc/Frontend/Frontend.h"

namespace cpc::frontend {
namespace {

class JsonSolutionReader {
public:
  JsonSolutionReader(const ir::Module &module, Diagnostics &diagnostics)
      : module(module), diagnostics(diagnostics) {}

  /// A wrong entry has its error, and the others are still read.
  void read(const Datum &object) {
    if (object.isEnumMember()) {
      read(object.asArray());
      return;
    }
    if (!object.keys)
      fail(object.source, "a solution is an object with a value for each name");
    const Symbols symbols(module);
    for (const auto &[index, key] : llvm::enumerate(object.keys->labels)) {
      const auto array =
          std::ranges::find(module.variableArrays, key.text, &ir::VariableArray::name);
      attempt(diagnostics, [&, index = index, &key = key] {
        if (array != module.variableArrays.end())
          readEntries(object.item(index), array->axes, array->first);
        else if (const auto id = symbols.find(key.text))
          readEntries(object.item(index), {}, *id);
        else
          symbols.resolve(key.source.drop_front().drop_back(), SIZE_MAX, diagnostics);
      });
    }
  }

  std::vector<Setting> settings;

private:
  static std::optional<int64_t> numberOf(StringRef text, const ir::Labels *labels) {
    return labels ? labels->find(text) : parseInteger(text);
  }

  void readEntries(const Datum &datum, ArrayRef<ir::Set> axes, ir::VariableId first) {
    if (axes.empty()) {
      const auto value = datum.kind == Datum::Kind::Number
                             ? ir::asExactInteger(datum.number)
                             : numberOf(datum.text, module.variables[first].labels);
      if (!value)
        fail(datum.source, "this is not a value of " + quote(module.variables[first].name));
      settings.push_back({first, *value, datum.source, datum.source});
      return;
    }
    if (datum.isEnumMember()) {
      readEntries(datum.asArray(), axes, first);
      return;
    }
    const ir::Set &axis = axes.front();
    if (datum.kind != Datum::Kind::List || datum.size() != axis.size())
      diagnostics.error(datum.source, "expected an entry for each of " + axis.describe() +
                                          ", found " + datum.describe());
    const size_t count = datum.keys ? datum.size() : std::min<size_t>(datum.size(), axis.size());
    for (size_t index = 0; index < count; ++index) {
      attempt(diagnostics, [&] {
        const auto key =
            datum.keys ? numberOf(datum.keys->labels[index].text, axis.labels) : axis[index];
        const auto position = key ? axis.positionOf(*key) : std::nullopt;
        if (!position)
          fail(datum.keys->labels[index].source, "this is not in " + axis.describe());
        readEntries(datum.item(index), axes.drop_front(),
                    first + static_cast<ir::VariableId>(static_cast<double>(*position) *
                                                        spaceOf(axes.drop_front())));
      });
    }
  }

  const ir::Module &module;
  Diagnostics &diagnostics;
};

} // namespace

std::vector<Setting> readJsonSolution(const Source &source, const ir::Module &module,
                                      Diagnostics &diagnostics) {
  llvm::BumpPtrAllocator allocator;
  TextStore store(allocator);
  JsonSolutionReader reader(module, diagnostics);
  attempt(diagnostics, [&] {
    const Datum whole = parseJson(source.text, store);
    const auto placeOf = [&](StringRef name) {
      return static_cast<size_t>(std::ranges::find(whole.keys->labels, name, &DataText::text) -
                                 whole.keys->labels.begin());
    };
    const auto isValues = [](const auto &declared) { return declared.name == "values"; };
    const bool mayBeOwn =
        llvm::any_of(module.variables, isValues) || llvm::any_of(module.variableArrays, isValues);
    const bool isAnswer = whole.keys && placeOf("values") < whole.size() &&
                          (placeOf("problem") < whole.size() || !mayBeOwn);
    reader.read(isAnswer ? whole.item(placeOf("values")) : whole);
  });
  return reader.settings;
}

} // namespace cpc::frontend
