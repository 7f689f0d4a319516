// AWK expressions to IR nodes, by precedence climbing. Formulas and library functions share it,
// and differ in what their names mean.
#pragma once

#include "Lexer.h"
#include "cpc/IR/Builder.h"

namespace cpc::frontend {

/// What an expression is parsed in.
class Environment {
public:
  Environment() = default;
  Environment(const Environment &) = delete;
  Environment &operator=(const Environment &) = delete;
  virtual ~Environment() = default;

  virtual ir::NodeId valueOf(Span name) = 0;
  virtual ir::NodeId call(Span name, ArrayRef<ir::NodeId> arguments) = 0;
  /// A divisor outside every `?:`, `&&` and `||` guard.
  virtual void noteUnguardedDivisor(ir::NodeId /*divisor*/, Span /*text*/) {}
  virtual void warn(Span /*span*/, const Twine & /*message*/) {}
};

/// Counts one level of nesting while it lives, and fails at the limit.
class NestingLevel {
public:
  NestingLevel(unsigned &depth, Span where);
  NestingLevel(const NestingLevel &) = delete;
  NestingLevel &operator=(const NestingLevel &) = delete;
  ~NestingLevel() { --depth; }

private:
  unsigned &depth;
};

/// Parses all of `text`, or throws SyntaxError. `depth` is the nesting around it.
ir::NodeId parseExpression(Span text, ir::Builder &builder, Environment &environment,
                           unsigned &depth);

} // namespace cpc::frontend
