// Text to IR. After an error, the module that a reader returns must not be used.
#pragma once

#include "cpc/IR/Module.h"
#include "cpc/Support/Diagnostics.h"

namespace cpc::frontend {

/// What `names defined by N` means.
enum class DefinedBy : uint8_t {
  /// The shared formula with these names put in.
  Formula,
  /// The shared formula's table, position by position, as in cp2wcsp.awk.
  Position,
};

struct DataFile {
  /// Its suffix gives the format.
  const Source *source;
  /// If not empty, the whole file is this array.
  std::string name;
  /// The words after a file's name: one of a workbook's sheets, and how a sheet is laid out, such
  /// as "no-header".
  std::string choices = {};
};

/// For a reader of the model that wants to leave pins out.
struct SeparatePins {
  /// The variables whose pins stay as they are. Each other pin becomes a table on its variable.
  std::function<bool(ir::VariableId)> staysFixed;

  struct Pin {
    ir::VariableId variable;
    Span text;
    bool isFixed;
  };
  /// The reader lists all pins here.
  std::vector<Pin> found = {};
};

/// How each name of a `data` statement was read, for people.
struct DataReport {
  const SourceManager &sources;
  std::string text = {};
};

struct CpInput {
  /// Read as one text.
  std::vector<const Source *> model;
  /// AWK function definitions.
  std::vector<const Source *> libraries;
  /// Solution files, which pin variables.
  std::vector<const Source *> solutions;
  /// Each is one `name=value`, which pins a variable or replaces a constant.
  std::vector<const Source *> definitions;
  std::vector<DataFile> data;
  DefinedBy definedBy = DefinedBy::Formula;
  SeparatePins *separatePins = nullptr;
  DataReport *dataReport = nullptr;
  Limits limits;
  unsigned threads = 1;
};

ir::Module readCp(const CpInput &input, Diagnostics &diagnostics);

/// Reads as toulbar2 does, but reports what toulbar2 would silently misread.
ir::Module readWcsp(const Source &source, Diagnostics &diagnostics);

/// The same for cfn. Its costs may be decimal, negative or maximised.
ir::Module readCfn(const Source &source, Diagnostics &diagnostics);

/// The name of the format, such as UAI, that `source` seems to have and cpc does not read; else
/// empty. It is a guess, fit only to explain why reading has failed.
StringRef foreignFormatOf(const Source &source);

bool looksLikeIr(const Source &source);
ir::Module readIr(const Source &source, const Limits &limits, Diagnostics &diagnostics);

/// A value that a solution file gives a variable.
struct Setting {
  ir::VariableId variable;
  int64_t value;
  /// Where the value is written, and where the name is.
  Span source;
  Span name;
};

/// Whether `source` is a sheet with the columns `name`, one for each index, and `value`.
bool isSolutionSheet(const Source &source);

/// The last setting of each variable that these solution files name. Domains are not checked.
std::vector<Setting> readSolutions(ArrayRef<const Source *> sources, const ir::Module &module,
                                   Diagnostics &diagnostics);

/// The same for what `cpc-sol --json` prints, or just the object in its `values`.
std::vector<Setting> readJsonSolution(const Source &source, const ir::Module &module,
                                      Diagnostics &diagnostics);

/// The index of a setting's value, or an error if the domain lacks it.
std::optional<uint32_t> indexOfSetting(const Setting &setting, const ir::Module &module,
                                       Diagnostics &diagnostics);

} // namespace cpc::frontend
