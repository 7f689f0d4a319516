#include "cpc/JIT/Jit.h"

#include "CodeGen.h"
#include "cpc/Support/Simd.h"

#include <llvm/ExecutionEngine/Orc/LLJIT.h>
#include <llvm/Support/Memory.h>
#include <llvm/Support/TargetSelect.h>
#include <llvm/Support/TimeProfiler.h>

// DeferLlvm.ld defines these. Without it they are null, and the constructors have already run.
using Constructor = void (*)();
extern "C" [[gnu::weak]] const Constructor cpcDeferredConstructorsBegin, cpcDeferredConstructorsEnd;

namespace cpc::jit {
namespace {

namespace orc = llvm::orc;
using staged::Program;

/// Must come before any use of LLVM beyond Support. Returns whether it can compile for this
/// machine.
bool startLlvm() {
  static const bool hasTarget = [] {
    // Volatile, or the compiler would take the two symbols for unrelated objects.
    const Constructor *volatile first = &cpcDeferredConstructorsBegin;
    std::for_each(first, &cpcDeferredConstructorsEnd, [](Constructor construct) { construct(); });
    return !llvm::InitializeNativeTarget() && !llvm::InitializeNativeTargetAsmPrinter();
  }();
  return hasTarget;
}

void applyToLanes(uint32_t op, double *a, const double *b, uint32_t count) {
  for (uint32_t i = 0; i < count; ++i)
    a[i] = ir::compute(static_cast<ir::Op>(op), a[i], b[i], 0.0);
}

/// Asked first, because ORC's linker does not survive every refusal.
llvm::Error checkExecutableMemory() {
  using llvm::sys::Memory;
  std::error_code error;
  const llvm::sys::OwningMemoryBlock block(
      Memory::allocateMappedMemory(1, nullptr, Memory::MF_READ | Memory::MF_WRITE, error));
  if (!error)
    error = Memory::protectMappedMemory(block.getMemoryBlock(), Memory::MF_READ | Memory::MF_EXEC);
  return error ? llvm::createStringError("the system forbids executable memory")
               : llvm::Error::success();
}

/// What kernels may call. A static executable has no symbol table to look these up in.
llvm::Error defineRuntime(orc::LLJIT &engine) {
  orc::SymbolMap symbols;
  const auto define = [&](StringRef name, auto *function) {
    symbols[engine.mangleAndIntern(name)] = {orc::ExecutorAddr::fromPtr(function),
                                             llvm::JITSymbolFlags::Callable};
  };
  define(scalarHelperName, &applyToLanes);
  // LLVM calls these where the vector unit cannot round.
  define("trunc", +[](double x) { return std::trunc(x); });
  define("roundeven", +[](double x) { return std::nearbyint(x); });
  return engine.getMainJITDylib().define(orc::absoluteSymbols(std::move(symbols)));
}

llvm::Expected<std::unique_ptr<orc::LLJIT>> startOrc() {
  if (llvm::Error error = checkExecutableMemory())
    return error;
  if (!startLlvm())
    return llvm::createStringError("LLVM has no code generator for this machine");

  auto machine = orc::JITTargetMachineBuilder::detectHost();
  if (!machine)
    return machine.takeError();
#ifdef __x86_64__
  // Turning a feature off turns off all that build on it.
  if (hostVectorLevel() != VectorLevel::Avx512)
    machine->addFeatures({hostVectorLevel() == VectorLevel::Avx2 ? "-avx512f" : "-avx"});
#endif
  machine->setCodeGenOptLevel(llvm::CodeGenOptLevel::Less);
  machine->getOptions().AllowFPOpFusion = llvm::FPOpFusion::Strict;
  auto engine = orc::LLJITBuilder()
                    .setJITTargetMachineBuilder(std::move(*machine))
                    .setPlatformSetUp(orc::setUpInactivePlatform)
                    .setLinkProcessSymbolsByDefault(false)
                    .create();
  if (!engine)
    return engine.takeError();
  // A failure also comes back from the lookup, and only tools print.
  (*engine)->getExecutionSession().setErrorReporter(llvm::consumeError);
  if (llvm::Error error = defineRuntime(**engine))
    return error;
  return engine;
}

} // namespace

struct Jit::Session {
  std::unique_ptr<orc::LLJIT> engine;
  unsigned programs = 0;
};

Jit::Jit() = default;
Jit::Jit(Jit &&) noexcept = default;
Jit &Jit::operator=(Jit &&) noexcept = default;
Jit::~Jit() = default;

llvm::Expected<std::vector<Kernel>> Jit::compile(const Program &program, ArrayRef<size_t> stages) {
  const llvm::TimeTraceScope trace("jit");
  if (!session) {
    auto engine = startOrc();
    if (!engine)
      return engine.takeError();
    session = std::make_unique<Session>(Session{std::move(*engine)});
  }
  const std::string name = "kernel" + std::to_string(session->programs++);
  auto context = std::make_unique<llvm::LLVMContext>();
  context->setDiscardValueNames(true);
  auto module = std::make_unique<llvm::Module>(name, *context);
  for (const size_t stage : stages)
    generateKernel(program, stage, name, *module);
  if (llvm::Error error = session->engine->addIRModule({std::move(module), std::move(context)}))
    return error;

  std::vector<Kernel> kernels;
  for (const size_t stage : stages) {
    auto address = session->engine->lookup(kernelName(name, stage));
    if (!address)
      return address.takeError();
    kernels.push_back(address->toPtr<Kernel>());
  }
  return kernels;
}

std::string printLlvm(ArrayRef<Program> programs) {
  startLlvm();
  llvm::LLVMContext context;
  llvm::Module module("cpc", context);
  for (const auto &[index, program] : llvm::enumerate(programs))
    for (const size_t stage : llvm::seq(program.stages.size()))
      generateKernel(program, stage, "f" + std::to_string(index), module);
  std::string text;
  llvm::raw_string_ostream stream(text);
  module.print(stream, nullptr);
  return text;
}

} // namespace cpc::jit
