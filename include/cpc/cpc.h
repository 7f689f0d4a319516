// The public API of cpc, and its only installed header. It needs C++17.
//
// The functions never print or exit, and may be called from several threads at once. The only
// exception that they throw is std::bad_alloc.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace cpc {

struct CompileOptions {
  enum class Input { Automatic, Cp, Wcsp, Ir };
  enum class Output { Wcsp, Cfn, Ir };

  /// As -O: 0 to 3.
  unsigned level = 2;
  /// Automatic goes by the suffix of the name.
  Input input = Input::Automatic;
  Output output = Output::Wcsp;
  /// As -D: each is "name=value".
  std::vector<std::string> definitions;
  /// As --lib: paths of AWK files.
  std::vector<std::string> libraries;
  /// As --defined-by=position.
  bool definedByPosition = false;
  bool warningsAreErrors = false;
  /// As -j; 0 for all cores.
  unsigned threads = 0;
};

struct Message {
  enum class Kind { Remark, Warning, Error };

  Kind kind = Kind::Error;
  /// Empty, with line and column 0, if the message is about no place in an input.
  std::string file;
  std::size_t line = 0;
  std::size_t column = 0;
  std::string message;
  /// All of it as cpc prints it, with the source line and a caret.
  std::string text;
};

struct CompileResult {
  bool ok = false;
  /// Empty unless `ok`.
  std::string output;
  std::vector<Message> diagnostics;
};

/// `name` stands for the text in diagnostics.
[[gnu::visibility("default")]] CompileResult compileText(std::string_view text,
                                                         const CompileOptions &options = {},
                                                         std::string_view name = "<text>");

/// The file may be compressed with gzip, xz or bzip2.
[[gnu::visibility("default")]] CompileResult compileFile(std::string_view path,
                                                         const CompileOptions &options = {});

/// As one --data.
struct Data {
  /// Its suffix gives the format. It is read unless there is a `text`, which it then only names.
  std::string path;
  std::optional<std::string> text;
  /// If not empty, all of the data is this array.
  std::string name;
};

/// The same two, for a model with `data` statements.
[[gnu::visibility("default")]] CompileResult compileTextWithData(std::string_view text,
                                                                 const std::vector<Data> &data,
                                                                 const CompileOptions &options = {},
                                                                 std::string_view name = "<text>");

[[gnu::visibility("default")]] CompileResult
compileFileWithData(std::string_view path, const std::vector<Data> &data,
                    const CompileOptions &options = {});

/// Such as "1.0.0".
[[gnu::visibility("default")]] const char *version();

} // namespace cpc
