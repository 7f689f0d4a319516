#include "CodeGen.h"

#include "cpc/Support/Simd.h"

#include <llvm/ADT/DenseMap.h>
#include <llvm/IR/IRBuilder.h>

#include <bit>

namespace cpc::jit {
namespace {

using namespace staged;
using ir::Op;
using ir::Type;
using llvm::Value;

unsigned hostVectorBytes() { return 16U << static_cast<unsigned>(hostVectorLevel()); }

/// Writes the kernel of one stage: a loop over its lanes, `width` at a time.
class StageEmitter {
public:
  StageEmitter(const Program &program, const Stage &stage, llvm::Function &function)
      : program(program), stage(stage), function(function), frame(function.getArg(0)),
        entry(llvm::BasicBlock::Create(function.getContext(), "entry", &function)),
        builder(llvm::BasicBlock::Create(function.getContext(), "lanes", &function)) {
    unsigned widest = 1;
    for (const StepId id : stage.body)
      widest = std::max(widest, bytesOf(program.steps[id].type));
    // Two registers of the widest type hide latency. More only add code to compile, unless they
    // save the loop.
    const unsigned lanesPerRegister = hostVectorBytes() / widest;
    const unsigned whole = std::bit_ceil(stage.lanes);
    width = std::clamp(whole <= 4 * lanesPerRegister ? whole : 2 * lanesPerRegister, 8U, laneGroup);
  }

  void emit() {
    llvm::BasicBlock *loop = builder.GetInsertBlock();
    llvm::Type *maskType = builder.getIntNTy(width);
    const bool isLoop = stage.lanes > width;
    llvm::PHINode *first = isLoop ? builder.CreatePHI(builder.getInt64Ty(), 2, "lane") : nullptr;
    llvm::PHINode *seen = isLoop ? builder.CreatePHI(maskType, 2, "seen") : nullptr;
    lane = isLoop ? static_cast<Value *>(first) : builder.getInt64(0);

    for (const StepId id : stage.body) {
      const Step &step = program.steps[id];
      Value *result = values[id] = emitStep(step);
      if (step.escapes)
        store(step, result, isLoop);
    }
    Value *passed = stage.guard == noStep ? llvm::ConstantInt::get(maskType, 1)
                                          : builder.CreateBitCast(valueOf(stage.guard), maskType);

    if (isLoop) {
      passed = builder.CreateOr(seen, passed);
      Value *next = builder.CreateNUWAdd(first, builder.getInt64(width));
      first->addIncoming(builder.getInt64(0), entry.GetInsertBlock());
      first->addIncoming(next, loop);
      seen->addIncoming(llvm::ConstantInt::get(maskType, 0), entry.GetInsertBlock());
      seen->addIncoming(passed, loop);
      auto *exit = llvm::BasicBlock::Create(function.getContext(), "exit", &function);
      builder.CreateCondBr(builder.CreateICmpULT(next, builder.getInt64(stage.lanes)), loop, exit);
      builder.SetInsertPoint(exit);
    }
    builder.CreateRet(builder.CreateIsNotNull(passed));
    entry.CreateBr(loop);
  }

private:
  void store(const Step &step, Value *value, bool isLoop) {
    if (step.type == Type::Bool)
      value = builder.CreateBitCast(value, builder.getIntNTy(width));
    // Bits are read a word at a time, and a load that is wider than its store stalls.
    if (step.type == Type::Bool && !isLoop)
      value = builder.CreateZExt(value, builder.getInt64Ty());
    builder.CreateAlignedStore(value, address(builder, step, lane), llvm::Align(1));
  }

  llvm::Type *storedType(Type type) {
    return type == Type::Real ? builder.getDoubleTy() : builder.getIntNTy(8 * bytesOf(type));
  }

  llvm::Type *vectorOf(llvm::Type *element) const {
    return llvm::FixedVectorType::get(element, width);
  }

  llvm::Type *vectorOf(Type type) {
    return vectorOf(type == Type::Bool ? builder.getInt1Ty() : storedType(type));
  }

  /// For a truth value, that of the byte with its bit.
  Value *address(llvm::IRBuilder<> &at, const Step &step, Value *index) {
    if (step.type == Type::Bool)
      index = at.CreateLShr(index, 3);
    return at.CreateInBoundsGEP(storedType(step.type),
                                at.CreatePtrAdd(frame, at.getInt64(step.offset)), index);
  }

  Value *constant(double value, Type type) {
    if (type == Type::Real)
      return llvm::ConstantFP::get(vectorOf(type), value);
    return llvm::ConstantInt::getSigned(vectorOf(type), static_cast<int64_t>(value));
  }

  /// A step of the body, or one of the setup, which is in the frame.
  Value *valueOf(StepId id) {
    if (Value *known = values.lookup(id))
      return known;
    const Step &step = program.steps[id];
    if (step.kind == StepKind::Constant)
      return constant(step.value, step.type);
    llvm::Type *stored = step.type == Type::Bool ? builder.getIntNTy(width) : vectorOf(step.type);
    Value *loaded = builder.CreateAlignedLoad(stored, address(builder, step, lane), llvm::Align(1));
    return values[id] = builder.CreateBitCast(loaded, vectorOf(step.type));
  }

  Value *splat(const Step &source) {
    Value *&current = currentLanes[source.stage];
    if (!current)
      current = entry.CreateZExt(
          entry.CreateLoad(entry.getInt32Ty(), entry.CreateConstInBoundsGEP1_64(
                                                   entry.getInt32Ty(), frame, source.stage)),
          entry.getInt64Ty());
    Value *one = entry.CreateLoad(storedType(source.type), address(entry, source, current));
    if (source.type != Type::Bool)
      return entry.CreateVectorSplat(width, one);
    Value *bit = entry.CreateTrunc(
        entry.CreateLShr(entry.CreateZExt(one, current->getType()), entry.CreateAnd(current, 7)),
        entry.getInt1Ty());
    return entry.CreateBitCast(entry.CreateSExt(bit, entry.getIntNTy(width)), vectorOf(Type::Bool));
  }

  Value *convert(Value *value, Type to) {
    const bool fromReal = value->getType()->isFPOrFPVectorTy();
    const bool fromBool = value->getType()->isIntOrIntVectorTy(1);
    if (to == Type::Bool)
      return fromReal ? builder.CreateFCmpUNE(value, constant(0, Type::Real))
                      : builder.CreateIsNotNull(value);
    if (fromReal)
      return builder.CreateFPToSI(value, vectorOf(to));
    if (to == Type::Real)
      return fromBool ? builder.CreateUIToFP(value, vectorOf(to))
                      : builder.CreateSIToFP(value, vectorOf(to));
    return builder.CreateIntCast(value, vectorOf(to), /*isSigned=*/!fromBool);
  }

  Value *emitStep(const Step &step) {
    switch (step.kind) {
    case StepKind::Constant:
    case StepKind::Param: break;
    case StepKind::Splat: return splat(program.steps[step.operands[0]]);
    case StepKind::Convert: return convert(valueOf(step.operands[0]), step.type);
    case StepKind::Compute: return compute(step);
    case StepKind::Lookup: {
      Value *table = entry.CreateConstInBoundsGEP1_64(entry.getDoubleTy(), function.getArg(1),
                                                      static_cast<uint64_t>(step.value));
      Value *entries =
          builder.CreateInBoundsGEP(builder.getDoubleTy(), table, valueOf(step.operands[0]));
      return builder.CreateMaskedGather(vectorOf(Type::Real), entries, llvm::Align(sizeof(double)));
    }
    case StepKind::WholeMod: {
      Value *a = valueOf(step.operands[0]);
      return builder.CreateCopySign(wholeRemainder(a, valueOf(step.operands[1])), a);
    }
    }
    llvm_unreachable("leaves belong to the setup");
  }

  Value *compute(const Step &step) {
    std::array<Value *, 3> operands{};
    llvm::transform(step.inputs(), operands.begin(), [&](StepId id) { return valueOf(id); });
    const auto [a, b, c] = operands;
    const bool real = a->getType()->isFPOrFPVectorTy();
    switch (step.op) {
    case Op::Constant:
    case Op::Param:
    case Op::Element:
    case Op::Call: break;
    case Op::Not: return builder.CreateNot(a);
    case Op::And: return builder.CreateAnd(a, b);
    case Op::Or: return builder.CreateOr(a, b);
    case Op::Lt: return less(a, b);
    case Op::Le: return real ? builder.CreateFCmpOLE(a, b) : builder.CreateICmpSLE(a, b);
    case Op::Eq: return real ? builder.CreateFCmpOEQ(a, b) : builder.CreateICmpEQ(a, b);
    case Op::Ne: return real ? builder.CreateFCmpUNE(a, b) : builder.CreateICmpNE(a, b);
    case Op::Select: return builder.CreateSelect(a, b, c);
    case Op::Neg: return negate(a);
    case Op::Abs: return builder.CreateSelect(less(a, constant(0, step.type)), negate(a), a);
    case Op::Add: return real ? builder.CreateFAdd(a, b) : builder.CreateNSWAdd(a, b);
    case Op::Sub: return real ? builder.CreateFSub(a, b) : builder.CreateNSWSub(a, b);
    case Op::Mul: return real ? builder.CreateFMul(a, b) : builder.CreateNSWMul(a, b);
    case Op::Mod: return real ? callScalar(step.op, a, b) : integerRemainder(step, a, b);
    case Op::Min: return builder.CreateSelect(less(a, b), a, b);
    case Op::Max: return builder.CreateSelect(less(b, a), a, b);
    case Op::Div: return builder.CreateFDiv(a, b);
    case Op::Int: return builder.CreateUnaryIntrinsic(llvm::Intrinsic::trunc, a);
    case Op::Sqrt: return builder.CreateUnaryIntrinsic(llvm::Intrinsic::sqrt, a);
    case Op::Exp:
    case Op::Log:
    case Op::Sin:
    case Op::Cos: return callScalar(step.op, a, a);
    case Op::Pow:
    case Op::Atan2:
    case Op::Low:
    case Op::High: return callScalar(step.op, a, b);
    case Op::ToCost: return toCost(a, b, convert(c, Type::Bool));
    }
    llvm_unreachable("leaves belong to the setup");
  }

  Value *less(Value *a, Value *b) {
    return a->getType()->isFPOrFPVectorTy() ? builder.CreateFCmpOLT(a, b)
                                            : builder.CreateICmpSLT(a, b);
  }

  Value *negate(Value *a) {
    return a->getType()->isFPOrFPVectorTy() ? builder.CreateFNeg(a) : builder.CreateNSWNeg(a);
  }

  Value *wholeRemainder(Value *a, Value *b) {
    Value *quotient =
        builder.CreateUnaryIntrinsic(llvm::Intrinsic::trunc, builder.CreateFDiv(a, b));
    return builder.CreateFSub(a, builder.CreateFMul(b, quotient));
  }

  Value *integerRemainder(const Step &step, Value *a, Value *b) {
    const Step &dividend = program.steps[step.operands[0]];
    const Step &divisor = program.steps[step.operands[1]];
    if (divisor.kind != StepKind::Constant || step.type == Type::I64)
      return convert(wholeRemainder(convert(a, Type::Real), convert(b, Type::Real)), step.type);
    // LLVM divides by a constant with a multiplication, best of all on unsigned 16-bit lanes.
    if (dividend.lo < 0 || divisor.value < 0)
      return builder.CreateSRem(a, b);
    if (std::max(dividend.hi, divisor.value) > UINT16_MAX)
      return builder.CreateURem(a, b);
    const auto narrow = [&](Value *v) { return builder.CreateZExtOrTrunc(v, vectorOf(Type::I16)); };
    return builder.CreateZExtOrTrunc(builder.CreateURem(narrow(a), narrow(b)), a->getType());
  }

  /// Goes through memory: one call per vector compiles much faster than one per lane.
  Value *callScalar(Op op, Value *a, Value *b) {
    if (!scratch[0])
      scratch = {entry.CreateAlloca(a->getType()), entry.CreateAlloca(a->getType())};
    builder.CreateStore(a, scratch[0]);
    builder.CreateStore(b, scratch[1]);
    const llvm::FunctionCallee helper = function.getParent()->getOrInsertFunction(
        scalarHelperName, builder.getVoidTy(), builder.getInt32Ty(), builder.getPtrTy(),
        builder.getPtrTy(), builder.getInt32Ty());
    builder.CreateCall(helper, {builder.getInt32(static_cast<uint32_t>(op)), scratch[0], scratch[1],
                                builder.getInt32(width)});
    return builder.CreateLoad(a->getType(), scratch[0]);
  }

  /// ir::toCost on a vector.
  Value *toCost(Value *result, Value *ub, Value *clamp) {
    const auto real = [&](double value) { return constant(value, Type::Real); };
    Value *nearest = builder.CreateUnaryIntrinsic(llvm::Intrinsic::roundeven, result);
    Value *error =
        builder.CreateUnaryIntrinsic(llvm::Intrinsic::fabs, builder.CreateFSub(result, nearest));
    Value *isExact = builder.CreateAnd(builder.CreateFCmpOLE(result, real(ir::maxExact)),
                                       builder.CreateFCmpOLE(error, real(ir::costTolerance)));
    Value *isTooHigh =
        builder.CreateSelect(isExact, builder.CreateAnd(clamp, builder.CreateFCmpOGE(nearest, ub)),
                             builder.CreateFCmpOGE(result, ub));
    return builder.CreateSelect(builder.CreateOr(less(result, real(-ir::costTolerance)), isTooHigh),
                                real(ir::forbidden),
                                builder.CreateSelect(isExact, nearest, real(ir::invalidCost)));
  }

  const Program &program;
  const Stage &stage;
  llvm::Function &function;
  Value *frame;
  /// Before the loop, for what does not depend on the lane.
  llvm::IRBuilder<> entry;
  llvm::IRBuilder<> builder;
  unsigned width;
  Value *lane = nullptr;
  llvm::DenseMap<StepId, Value *> values;
  llvm::DenseMap<uint32_t, Value *> currentLanes;
  std::array<Value *, 2> scratch{};
};

} // namespace

std::string kernelName(StringRef name, size_t stage) {
  return (name + ".stage" + Twine(stage)).str();
}

void generateKernel(const Program &program, size_t stage, StringRef name, llvm::Module &module) {
  llvm::LLVMContext &context = module.getContext();
  llvm::Type *pointer = llvm::PointerType::get(context, 0);
  auto *type = llvm::FunctionType::get(llvm::Type::getInt1Ty(context), {pointer, pointer}, false);
  const std::string vectorBits = std::to_string(8 * hostVectorBytes());

  auto *function = llvm::Function::Create(type, llvm::Function::ExternalLinkage,
                                          kernelName(name, stage), module);
  function->addRetAttr(llvm::Attribute::ZExt);
  function->addFnAttr(llvm::Attribute::NoUnwind);
  function->addFnAttr("prefer-vector-width", vectorBits);
  function->getArg(0)->setName("frame");
  function->getArg(1)->setName("tables");
  StageEmitter(program, program.stages[stage], *function).emit();
}

} // namespace cpc::jit
