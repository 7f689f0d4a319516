// The wcsp format, in the layout of toulbar2's own translator, cp2wcsp.awk. It is cut into pieces,
// which all threads make.
#include "OrderedOutput.h"
#include "Writers.h"

#include <atomic>

namespace cpc::backend {
namespace {

/// An upper bound, which the text of a piece mostly stays well below.
constexpr size_t pieceBytes = size_t{1} << 19;

/// A place in the output: a function, and a stored entry of its table.
struct Cursor {
  size_t function = 0;
  size_t entry = 0;
};

class WcspWriter {
public:
  WcspWriter(const Layout &layout, const WriteOptions &options)
      : layout(layout), module(*layout.module), options(options), numbers(module.tables.size()),
        definers(module.tables.size()) {
    int64_t shared = 0;
    size_t room = pieceBytes;
    for (const auto &[index, function] : llvm::enumerate(module.functions)) {
      if (function.kind == ir::BodyKind::Table && layout.sharers[function.body] != 0 &&
          numbers[function.body] == 0) {
        numbers[function.body] = ++shared;
        definers[function.body] = index;
      }
      room -= std::min(room, 8 * (function.scope.size() + 4));
      const size_t entries = entriesOf(index);
      const size_t rowBytes =
          entries == 0 ? 1 : TextBuffer::maxRowBytes(module.tables[function.body]);
      size_t entry = 0;
      for (; (entries - entry) * rowBytes > room; room = pieceBytes) {
        entry += std::max<size_t>(1, room / rowBytes);
        cuts.push_back({index, entry});
      }
      room -= (entries - entry) * rowBytes;
      if (room == 0) {
        cuts.push_back({index + 1, 0});
        room = pieceBytes;
      }
    }
    cuts.push_back({module.functions.size(), 0});
  }

  size_t pieces() const { return cuts.size() - 1; }

  void makePiece(size_t piece, TextBuffer &out) const {
    if (piece == 0)
      writeHeader(out);
    const Cursor end = cuts[piece + 1];
    for (Cursor at = cuts[piece]; at.function < end.function + (end.entry != 0);
         at = {at.function + 1, 0}) {
      const ir::Function &function = module.functions[at.function];
      const size_t before = out.size();
      if (at.entry == 0)
        writeHead(at.function, out);
      if (const size_t last = at.function == end.function ? end.entry : entriesOf(at.function);
          last > at.entry)
        out.rows(module.tables[function.body], at.entry, last, {' ', false, layout.ub});
      if (!options.bytesByFunction.empty())
        std::atomic_ref(options.bytesByFunction[at.function]) += out.size() - before;
    }
    if (options.progress && cuts[piece].function < module.functions.size())
      options.progress(module.functions[cuts[piece].function].source.text(),
                       static_cast<double>(piece) / static_cast<double>(pieces()));
  }

private:
  bool isReuse(size_t index) const {
    const uint32_t table = module.functions[index].body;
    return numbers[table] != 0 && definers[table] != index;
  }

  size_t entriesOf(size_t index) const {
    const ir::Function &function = module.functions[index];
    return function.kind != ir::BodyKind::Table || isReuse(index)
               ? 0
               : module.tables[function.body].costs().size();
  }

  void writeHeader(TextBuffer &out) const {
    int64_t greatest = 0;
    for (const ir::Variable &variable : module.variables)
      greatest = std::max<int64_t>(greatest, variable.isConstant() ? 1 : variable.domain->size());
    out << module.name << ' ';
    out.number(static_cast<int64_t>(layout.variables.size()), ' ');
    out.number(greatest, ' ');
    out.number(static_cast<int64_t>(module.functions.size()), ' ');
    out.number(layout.ub, '\n');
    for (const ir::VariableId id : layout.variables) {
      const int64_t size = module.variables[id].domain->size();
      out.number(module.variables[id].isInterval() ? -size : size,
                 id == layout.variables.back() ? '\n' : ' ');
    }
  }

  void writeHead(size_t index, TextBuffer &out) const {
    const ir::Function &function = module.functions[index];
    const bool isTable = function.kind == ir::BodyKind::Table;
    const auto arity = static_cast<int64_t>(function.scope.size());
    SmallVector<int64_t, 16> head;
    head.push_back(isTable && numbers[function.body] != 0 && !isReuse(index) ? -arity : arity);
    for (const ir::VariableId id : function.scope)
      head.push_back(layout.indexOf[id]);
    if (isTable) {
      // At arity 4 or more, toulbar2 takes the default from the reusing line.
      const ir::Table &table = module.tables[function.body];
      head.push_back(table.defaultCost() == ir::forbidden ? layout.ub : table.defaultCost());
      head.push_back(isReuse(index) ? -numbers[function.body]
                                    : static_cast<int64_t>(table.rowCount()));
    }
    out.numbers(head, ' ', isTable ? '\n' : ' ');
    if (isTable)
      return;
    const ir::Global global = layout.spell(function).global;
    out << "-1 " << global.keyword->name << (global.params.empty() ? '\n' : ' ');
    for (ArrayRef rest(global.params); !rest.empty();) {
      const auto line = rest.take_front(target::paramsOnFirstLine(rest));
      rest = rest.drop_front(line.size());
      for (const ir::GlobalParam &param : line) {
        const char after = &param == &line.back() ? '\n' : ' ';
        if (param.kind == ir::ParamKind::Word)
          out << param.word << after;
        else
          out.number(param.value, after);
      }
    }
  }

  const Layout &layout;
  const ir::Module &module;
  const WriteOptions &options;
  /// For each shared table, its number and the function that defines it.
  std::vector<int64_t> numbers;
  std::vector<size_t> definers;
  std::vector<Cursor> cuts{Cursor{}};
};

} // namespace

void writeWcsp(const Layout &layout, Sink &sink, const WriteOptions &options) {
  const WcspWriter writer(layout, options);
  writeInOrder(writer.pieces(), options.threads, sink,
               [&](size_t piece, TextBuffer &out) { writer.makePiece(piece, out); });
}

} // namespace cpc::backend
