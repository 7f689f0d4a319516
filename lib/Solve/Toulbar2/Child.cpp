#include "Toulbar2/Child.h"

#include "cpc/Analysis/Priorities.h"
#include "cpc/Target/Toulbar2.h"

#include <llvm/Support/ErrorHandling.h>
#include <llvm/Support/raw_ostream.h>

#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <unistd.h>

namespace cpc::solve {
namespace {

class Reporter {
public:
  explicit Reporter(int descriptor) : out(descriptor, false, true) {}

  void send(Report kind, StringRef text = "") {
    const size_t size = text.size();
    out << static_cast<char>(kind) << StringRef(reinterpret_cast<const char *>(&size), sizeof size)
        << text;
  }

  void sendNumbers(Report kind, ArrayRef<uint32_t> numbers) {
    std::string text;
    for (const uint32_t number : numbers)
      text += std::to_string(number) + " ";
    send(kind, text);
  }

  void send(ArrayRef<RenderedDiagnostic> diagnostics) {
    for (const RenderedDiagnostic &each : diagnostics)
      send(each.file.empty() && !each.isJson ? Report::BareDiagnostic : Report::Diagnostic,
           each.text);
  }

private:
  llvm::raw_fd_ostream out;
};

/// The file is the parent's to remove, so it needs no temporary twin, which a kill would leave
/// behind.
class DescriptorSink final : public Sink {
public:
  explicit DescriptorSink(int descriptor) : out(descriptor, false, true) {}

  bool write(StringRef bytes) override {
    out << bytes;
    return !out.has_error();
  }
  llvm::Error commit() override {
    const std::error_code error = out.error();
    out.clear_error();
    return llvm::errorCodeToError(error);
  }

private:
  llvm::raw_fd_ostream out;
};

/// The first refusal becomes a hint. Any others, and their like, would only repeat it.
void giveUp(Diagnostics &diagnostics) {
  const ArrayRef<Diagnostic> all = diagnostics.kept();
  const Diagnostic refusal = *std::ranges::find(all, Severity::Error, &Diagnostic::severity);
  diagnostics = {};
  diagnostics.hint(
      {refusal.span, refusal.binding},
      "the model is too large for the solver, so nothing can be proved beyond simple bounds: " +
          refusal.message);
}

/// A disk that is full counts as a limit, like those of the compiler.
bool compileToFile(driver::Compilation &compilation, const ProblemFile &file) {
  if (!compilation.prepare(driver::Product::Wcsp))
    return false;
  DescriptorSink sink(file.descriptor);
  compilation.write(sink);
  if (llvm::Error error = sink.commit())
    compilation.diagnostics.refuse({},
                                   "cannot write a temporary file: " + toString(std::move(error)));
  return !compilation.diagnostics.hasErrors();
}

Report compile(const Launch &launch, Reporter &reporter) {
  driver::Compilation &compilation = *launch.compilation;
  compilation.options.announce = [&](ArrayRef<RenderedDiagnostic> hints) { reporter.send(hints); };
  if (launch.wantsFindings) {
    compilation.options.reportBound = [&](ir::Cost bound) {
      reporter.send(Report::Bound, std::to_string(bound));
    };
    compilation.options.suggest = [&](ArrayRef<uint32_t> indices) {
      reporter.sendNumbers(Report::Suggestion, indices);
    };
  }
  if (launch.prepare)
    launch.prepare();
  if (!compileToFile(compilation, launch.file)) {
    if (!compilation.diagnostics.hasOnlyRefusals())
      return Report::Rejected;
    if (launch.mayGiveUp)
      giveUp(compilation.diagnostics);
    return Report::Refused;
  }
  const auto &[costs, skipped] = compilation.module.legend;
  std::vector<uint32_t> legend{llvm::to_underlying(costs)};
  llvm::append_range(legend, skipped);
  reporter.sendNumbers(Report::Legend, legend);
  const auto [mayRound, mayOverflow] =
      target::CostHazards::of(compilation.module, analysis::greatestTotal(compilation.module));
  reporter.send(Report::Hazards,
                std::string{static_cast<char>(mayRound), static_cast<char>(mayOverflow)});
  return Report::Compiled;
}

[[noreturn]] void becomeSolver(const Launch &launch, int output) {
  for (const int number : {SIGINT, SIGTERM, SIGHUP, SIGPIPE, SIGXFSZ})
    std::signal(number, SIG_DFL);
  sigset_t none;
  sigemptyset(&none);
  ::sigprocmask(SIG_SETMASK, &none, nullptr);
  // toulbar2 recurses once for each value of an interval that it tries.
  if (rlimit stack{}; ::getrlimit(RLIMIT_STACK, &stack) == 0) {
    stack.rlim_cur = stack.rlim_max;
    ::setrlimit(RLIMIT_STACK, &stack);
  }
  const int nothing = ::open("/dev/null", O_RDWR | O_CLOEXEC);
  ::dup2(nothing, STDIN_FILENO);
  ::dup2(output, STDOUT_FILENO);
  if (launch.isQuiet)
    ::dup2(nothing, STDERR_FILENO);
  std::vector<std::string> words{launch.program, launch.file.path, "-s"};
  if (const driver::Compilation *compiled = launch.compilation)
    llvm::append_range(words, flagsFor(compiled->module, compiled->options.solver, launch.flags));
  llvm::append_range(words, launch.flags);
  std::vector<char *> arguments;
  for (std::string &word : words)
    arguments.push_back(word.data());
  arguments.push_back(nullptr);
  ::execv(arguments[0], arguments.data());
  ::_exit(cannotExecute);
}

} // namespace

void runChild(const Launch &launch, int output, int reports) {
  // It leads a process group, so that one signal also reaches what a wrapper script starts.
  ::setpgid(0, 0);
  ::prctl(PR_SET_PDEATHSIG, SIGKILL);
  if (launch.compilation) {
    // The parent's handlers would remove its files. To end without a report says "no memory".
    std::set_new_handler([] { ::_exit(1); });
    llvm::remove_bad_alloc_error_handler();
    llvm::install_bad_alloc_error_handler([](void *, const char *, bool) { ::_exit(1); });
    Reporter reporter(reports);
    Report outcome = Report::Rejected;
    try {
      outcome = compile(launch, reporter);
    } catch (const std::bad_alloc &) {
      ::_exit(1);
    } catch (const std::exception &error) {
      reporter.send(Report::Crashed, error.what());
      ::_exit(0);
    }
    reporter.send(launch.compilation->takeDiagnostics());
    reporter.send(outcome);
    if (outcome != Report::Compiled)
      ::_exit(0);
  }
  becomeSolver(launch, output);
}

} // namespace cpc::solve
