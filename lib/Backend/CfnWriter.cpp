// The cfn format: strict JSON, with its fields in the order that toulbar2 demands.
#include "TextBuffer.h"
#include "Writers.h"
#include "cpc/IR/GlobalViews.h"

#include <llvm/ADT/StringExtras.h>

namespace cpc::backend {
namespace {

using ir::GlobalKind;
using Repeat = ir::SignatureField::Repeat;

using target::cfnString;

class CfnWriter {
public:
  CfnWriter(const Layout &layout, Sink &sink, const WriteOptions &options)
      : layout(layout), module(*layout.module), objective(module.objective.undivided()), sink(sink),
        options(options), sharersLeft(layout.sharers) {}

  void write() {
    out << "{\n\"problem\": {\"name\": " << cfnString(module.name) << ", \"mustbe\": \""
        << (objective.maximizes() ? '>' : '<') << objective.valueAt(layout.ub) << '"';
    out << "},\n\"variables\": {";
    for (const ir::VariableId id : layout.variables) {
      out << (id == layout.variables.front() ? "\n" : ",\n");
      writeVariable(module.variables[id]);
    }
    out << "\n},\n\"functions\": {";
    for (size_t index = 0; index < module.functions.size() && flush(flushBytes); ++index) {
      const size_t before = flushed + out.size();
      out << (index == 0 ? "\n" : ",\n");
      const ir::Function &function = module.functions[index];
      function.kind == ir::BodyKind::Table ? writeTable(function, index)
                                           : writeGlobal(function, index);
      if (!options.bytesByFunction.empty())
        options.bytesByFunction[index] = flushed + out.size() - before;
      if (options.progress)
        options.progress(function.source.text(),
                         static_cast<double>(index) / static_cast<double>(module.functions.size()));
    }
    if (objective.offset != 0)
      out << (module.functions.empty() ? "\n" : ",\n") << "\"offset\": {\"scope\": [], \"costs\": ["
          << objective.format(objective.offset) << "]}";
    out << "\n}\n}\n";
    flush(0);
  }

private:
  static constexpr size_t flushBytes = size_t{1} << 18;

  bool flush(size_t threshold) {
    if (out.size() < threshold)
      return true;
    flushed += out.size();
    const bool ok = sink.write(out.text());
    out.clear();
    return ok;
  }

  /// In the model's own units and sense.
  std::string costText(ir::Cost cost) const {
    return objective.format(cost == ir::forbidden ? layout.ub : cost);
  }

  void writeVariable(const ir::Variable &variable) {
    const ir::Domain &domain = *variable.domain;
    out << cfnString(variable.name) << ": ";
    if (variable.isInterval()) {
      out << std::to_string(-int64_t{domain.size()});
      return;
    }
    for (uint32_t index = 0; index < domain.size() && flush(flushBytes); ++index) {
      out << (index == 0 ? "[" : ", ") << target::cfnValueName(domain[index], variable.labels);
    }
    out << ']';
  }

  void writeHead(const std::string &name, ArrayRef<ir::VariableId> scope) {
    out << '"' << name << "\": {\"scope\": [";
    llvm::ListSeparator comma;
    for (const ir::VariableId id : scope)
      out << StringRef(comma) << cfnString(module.variables[id].name);
    out << "], ";
  }

  /// A shared table is named before it is defined, so its last user defines it.
  void writeTable(const ir::Function &function, size_t index) {
    const bool isShared = layout.sharers[function.body] != 0;
    const bool isReuse = isShared && --sharersLeft[function.body] != 0;
    const std::string sharedName = "shared" + std::to_string(function.body);
    writeHead(isShared && !isReuse ? sharedName : "f" + std::to_string(index), function.scope);
    if (isReuse) {
      out << "\"costs\": \"" << sharedName << "\"}";
      return;
    }
    const ir::Table &table = module.tables[function.body];
    const std::string defaultCost = costText(table.defaultCost());
    if (table.arity() == 0) {
      out << "\"costs\": [" << defaultCost << "]}";
      return;
    }
    out << "\"defaultcost\": " << defaultCost << ", \"costs\": [";
    if (target::cfnTakesArithmetic(objective))
      writeIntegerRows(table);
    else
      writeRowsInUnits(table);
    out << "]}";
  }

  void writeRowsInUnits(const ir::Table &table) {
    llvm::ListSeparator comma(",");
    table.allRows([&](ArrayRef<uint32_t> tuple, ir::Cost cost) {
      out << StringRef(comma) << "\n ";
      for (const uint32_t index : tuple)
        out.number(index, ',');
      out << costText(cost);
      return flush(flushBytes);
    });
  }

  void writeIntegerRows(const ir::Table &table) {
    const size_t step = 1 + (flushBytes / TextBuffer::maxRowBytes(table));
    bool isFirst = true;
    for (size_t begin = 0; begin < table.costs().size() && flush(flushBytes); begin += step) {
      rows.clear();
      rows.rows(table, begin, std::min(begin + step, table.costs().size()), {',', true, layout.ub});
      if (rows.size() != 0)
        out << (std::exchange(isFirst, false) ? "\n " : ",") << rows.text().drop_front();
    }
  }

  void writeGlobal(const ir::Function &function, size_t index) {
    const target::WrittenGlobal written = layout.spell(function);
    const ir::Global &global = written.global;
    writeHead("f" + std::to_string(index), written.scope);
    out << "\"type\": \"" << global.keyword->name << "\", \"params\": ";
    params = global.params;
    if (global.keyword->isArithmetic()) {
      writeList(params.size(), [&] { writeParam(); });
    } else {
      out << '{';
      writeFields(global, written.scope.size());
      out << '}';
    }
    out << '}';
  }

  void writeFields(const ir::Global &global, size_t arity) {
    if (global.kind() == GlobalKind::Same) {
      const ir::Same same = ir::Same::of(global);
      out << "\"cost\": " << costText(same.cost);
      for (const auto [number, list] : llvm::enumerate(same.lists)) {
        out << ", \"vars" << std::to_string(number + 1) << "\": ";
        auto member = list.begin();
        writeList(list.size(), [&] { out << std::to_string(*member++); });
      }
      return;
    }
    llvm::ListSeparator comma;
    for (const ir::SignatureField &field :
         fieldsOf(*global.keyword, params.empty() ? "" : global.metric())) {
      out << StringRef(comma) << '"' << field.tag << "\": ";
      if (field.repeat == Repeat::Once)
        writeParam();
      else
        writeList(field.repeat == Repeat::PerVariable ? arity : takeCount(),
                  [&] { writeGroup(field); });
    }
    if (global.keyword->name.starts_with("sgrammar"))
      writeGrammarRules(global.metric() == "weight");
  }

  void writeGroup(const ir::SignatureField &field) {
    if (field.groupIsList || field.letters.size() > 1)
      writeList(field.letters.size() * (field.groupIsList ? takeCount() : 1),
                [&] { writeParam(); });
    else
      writeParam();
  }

  /// cfn lists terminal and other rules apart, and all of them have a weight or none does.
  void writeGrammarRules(bool isWeighted) {
    std::array<std::vector<std::vector<ir::GlobalParam>>, 2> rules;
    for (size_t count = takeCount(); count > 0; --count) {
      const size_t type = takeCount();
      const size_t symbols = 2 + (type % 2);
      rules[type % 2].push_back(params.take_front(symbols + (type / 2)).vec());
      rules[type % 2].back().resize(symbols + isWeighted);
      params = params.drop_front(symbols + (type / 2));
    }
    for (const auto &list : rules) {
      out << (&list == rules.data() ? ", \"terminals\": " : ", \"non_terminals\": ");
      auto rule = list.begin();
      writeList(list.size(), [&] {
        params = *rule++;
        writeList(params.size(), [&] { writeParam(); });
      });
    }
  }

  /// An optional field that is absent is empty.
  size_t takeCount() {
    return params.empty() ? 0 : std::exchange(params, params.drop_front()).front().value;
  }

  void writeParam() {
    const ir::GlobalParam &param = std::exchange(params, params.drop_front()).front();
    if (param.kind == ir::ParamKind::Word)
      out << cfnString(param.word);
    else
      out << (param.kind == ir::ParamKind::Cost ? costText(param.value)
                                                : std::to_string(param.value));
  }

  void writeList(size_t size, function_ref<void()> writeItem) {
    out << '[';
    for (llvm::ListSeparator comma; size > 0; --size) {
      out << StringRef(comma);
      writeItem();
    }
    out << ']';
  }

  const Layout &layout;
  const ir::Module &module;
  ir::Objective objective;
  Sink &sink;
  const WriteOptions &options;
  std::vector<uint32_t> sharersLeft;
  TextBuffer out;
  TextBuffer rows;
  size_t flushed = 0;
  /// Those of the current global that are still to be written.
  ArrayRef<ir::GlobalParam> params;
};

} // namespace

void writeCfn(const Layout &layout, Sink &sink, const WriteOptions &options) {
  CfnWriter(layout, sink, options).write();
}

} // namespace cpc::backend
