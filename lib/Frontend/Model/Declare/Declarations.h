// The statements that give names: definitions, and variables whose domains are expressions. They
// are read in order, before any cost function.
#pragma once

#include "Model/Expand/Expander.h"
#include "Model/Resolve/Resolver.h"

namespace cpc::frontend {

class Declarations {
public:
  Declarations(Model &model, Diagnostics &diagnostics);

  /// All three throw SyntaxError, and then leave the name broken, which spares its uses an error
  /// each.
  void declareVariables(Span statement);
  void define(Span statement);
  void defineFunction(Span statement);

  /// The named expressions that depend on variables, for solutions to show. The pins must be known.
  void addOutputs();

  // For the `data` statement.
  void requireNew(Span name) const;
  void add(Entity entity);
  void markBroken(Span name);
  void defineFromCommandLine(Span name, Span value);
  ir::Set setOf(const Tree &tree, const Expr &expr);
  double numberOf(const Tree &tree, const Expr &expr);

private:
  Resolver resolverFor(const Tree &tree) const {
    return {model, tree, model.visibleNow(), diagnostics};
  }

  /// Takes the name and the axes from `statement`.
  Entity takeHead(Span &statement, Tree &tree);
  void checkSize(const Entity &entity) const;
  void forEachEntry(const Entity &entity, Span statement, function_ref<void(uint64_t)> body);
  std::optional<ir::Set> labelsOf(ArrayRef<Span> words, Span name, Span place);
  void addVariables(Entity entity, Span statement, function_ref<ir::Set()> domainOf, bool isFixed);
  void defineAs(Entity entity, Span statement, const Tree &tree, const Expr &value);
  void defineEntries(Entity &entity, Span statement, const Tree &tree, const Expr &value);
  void defineAsArray(Entity &entity, Span statement, Form array);
  static void addNumber(Entity &entity, const Value &entry);
  void collectLiteral(const Tree &tree, const Expr &expr, size_t axis, Entity &entity,
                      std::vector<const Expr *> &entries);

  Model &model;
  Diagnostics &diagnostics;
  Expander expander;
};

} // namespace cpc::frontend
