#include "cpc/Driver/Compilation.h"
#include "cpc/cpc.h"

namespace cpc {
namespace {

driver::Options driverOptions(const CompileOptions &given) {
  using driver::InputFormat;
  static constexpr std::array formats{InputFormat::BySuffix, InputFormat::Cp, InputFormat::Wcsp,
                                      InputFormat::Ir};
  constexpr unsigned maxThreads = 1024;
  driver::Options options;
  options.level = given.level;
  options.from = formats[static_cast<size_t>(given.input)];
  options.definitions = given.definitions;
  options.libraries = given.libraries;
  options.definedBy =
      given.definedByPosition ? frontend::DefinedBy::Position : frontend::DefinedBy::Formula;
  options.style.warningsAreErrors = given.warningsAreErrors;
  options.threads = std::min(given.threads, maxThreads);
  return options;
}

CompileResult compile(const CompileOptions &options, const std::vector<Data> &data,
                      function_ref<void(driver::Compilation &)> addInput) {
  using driver::Product;
  static constexpr std::array products{Product::Wcsp, Product::Cfn, Product::Ir};
  static constexpr std::array kinds{Message::Kind::Remark, Message::Kind::Warning,
                                    Message::Kind::Warning, Message::Kind::Error};
  driver::Compilation compilation(driverOptions(options));
  addInput(compilation);
  for (const auto &[path, text, name] : data)
    text ? compilation.addDataText(path, *text, name) : compilation.addDataFile(path, name);
  CompileResult result;
  try {
    if (compilation.read() && compilation.prepare(products[static_cast<size_t>(options.output)])) {
      StringSink sink;
      compilation.write(sink);
      result.output = std::move(sink.text);
      result.ok = true;
    }
  } catch (const InternalError &error) {
    compilation.diagnostics.error({}, Twine("internal error: ") + error.what());
  }
  for (const RenderedDiagnostic &each : compilation.takeDiagnostics())
    result.diagnostics.push_back({kinds[static_cast<size_t>(each.severity)], each.file, each.line,
                                  each.column, each.message, each.text});
  return result;
}

} // namespace

CompileResult compileText(std::string_view text, const CompileOptions &options,
                          std::string_view name) {
  return compileTextWithData(text, {}, options, name);
}

CompileResult compileTextWithData(std::string_view text, const std::vector<Data> &data,
                                  const CompileOptions &options, std::string_view name) {
  return compile(options, data,
                 [&](driver::Compilation &compilation) { compilation.addText(name, text); });
}

CompileResult compileFile(std::string_view path, const CompileOptions &options) {
  return compileFileWithData(path, {}, options);
}

CompileResult compileFileWithData(std::string_view path, const std::vector<Data> &data,
                                  const CompileOptions &options) {
  return compile(options, data,
                 [&](driver::Compilation &compilation) { compilation.addFile(path); });
}

const char *version() { return CPC_VERSION; }

} // namespace cpc
