#include "Model/Costs/Statement.h"

#include "Model/Costs/Conjuncts.h"
#include "Model/Costs/GlobalLine.h"
#include "Model/Costs/Leaves.h"
#include "Model/Costs/SharedEntries.h"
#include "Model/Costs/Terms.h"
#include "Syntax/ExpressionParser.h"

namespace cpc::frontend {

using ir::BodyKind;

void StatementExpander::addFunction(BodyKind kind, uint32_t body, ArrayRef<ir::VariableId> scope,
                                    Span source) {
  if (result.batches.empty() || result.batches.back().first != portion.batch())
    result.batches.emplace_back(portion.batch(), 0);
  ++result.batches.back().second;
  ir::Function &function = result.functions.emplace_back();
  function.kind = kind;
  function.body = body;
  function.scope.append(scope.begin(), scope.end());
  function.source = {source, expander.open.record(result.bindings)};
}

void StatementExpander::addTable(ir::Table table, ArrayRef<ir::VariableId> scope, Span source) {
  addFunction(BodyKind::Table, static_cast<uint32_t>(result.tables.size()), scope, source);
  result.tables.push_back(std::move(table));
}

bool StatementExpander::addKnownFormula() {
  const auto known = cache.find();
  if (known)
    addFunction(BodyKind::Formula, *known, cache.scope(), statement);
  return known.has_value();
}

void StatementExpander::addFormula(bool hasKey, function_ref<ir::NodeId()> build) {
  if (hasKey && addKnownFormula())
    return;
  const size_t before = messageCount();
  if (const auto [cost, readsDefined] = buildCost(expander, build); cost != ir::noNode) {
    const uint32_t formula =
        cache.add(expander.builder.finish(cost), readsDefined ? readersOfDefined : 0);
    // Another line with this key must have the same messages, and nothing more.
    if (hasKey && messageCount() == before && expander.checker.indicesFit == ir::noNode)
      cache.remember(formula, expander.builder.scope());
    addFunction(BodyKind::Formula, formula, expander.builder.scope(), statement);
  }
  if (expander.checker.indicesFit != ir::noNode)
    addIndexCondition();
}

void StatementExpander::addIndexCondition() {
  FormulaBuilder &builder = expander.builder;
  const Value cost =
      expander.arithmetic.select({.node = expander.checker.indicesFit}, {0}, {ir::forbidden});
  SmallVector<uint32_t> used;
  const uint32_t formula = cache.add(builder.part(cost.node, used), indexConditions);
  const auto scope =
      llvm::map_to_vector(used, [&](uint32_t param) { return builder.scope()[param]; });
  addFunction(BodyKind::Formula, formula, scope, statement);
}

void StatementExpander::addTerm(ArrayRef<Form> operands, ArrayRef<double> numbers,
                                function_ref<ir::NodeId()> build) {
  // An error is left to `build`, which knows the calls that lead to it.
  bool hasKey = false;
  expander.succeeds([&] { hasKey = makeKey(operands, numbers); });
  addFormula(hasKey, build);
}

/// False unless the line is short, and each name in it is a single variable or a built-in function.
bool StatementExpander::makeKey(Span line, Visible visible) {
  constexpr size_t maxLength = 128;
  if (line.size() >= maxLength)
    return false;
  cache.startKey();
  const char *copied = line.begin();
  for (const char *at = line.begin(); at != line.end();) {
    // A statement of several lines may have comments, and a label may look like a name.
    if (*at == '\n' || *at == '"')
      return false;
    const char *word = std::exchange(at, std::find_if_not(at, line.end(), continuesName));
    if (at == word)
      ++at;
    // The model's own functions may read more variables than their arguments.
    if (!startsName(*word) || (*at == '(' && !model.entities.find(Span(word, at - word))))
      continue;
    // The words of `max (a, b)` and `1.e3` may also be the names of variables.
    const ir::VariableId id = model.symbols.idOf(Span(word, at - word));
    if (id >= visible.variables || (word != line.begin() && word[-1] == '.') ||
        *std::find_if_not(at, line.end(), isBlank) == '(')
      return false;
    cache.addText(Span(copied, word - copied));
    cache.addVariable(id);
    copied = at;
  }
  cache.addText(Span(copied, line.end() - copied));
  return true;
}

bool StatementExpander::makeKey(ArrayRef<Form> operands, ArrayRef<double> numbers) {
  const auto [entry, isNew] = bodies.try_emplace({operands.data(), operands.size()});
  if (isNew)
    entry->second = {++bodyCount, leavesOf(operands)};
  const auto &[body, leaves] = entry->second;
  cache.startKey();
  // No line starts with a line break.
  cache.addWord((body << 8) | '\n');
  for (const double number : numbers)
    cache.addWord(number);
  for (const Form *leaf : leaves) {
    if (leaf->isConstant) {
      const Value value = expander.value(*leaf);
      cache.addWord(value.number);
      cache.addWord(value.labels);
    } else if (leaf->kind == FormKind::Variable) {
      cache.addVariable(leaf->id);
    } else {
      cache.addVariable(leaf->entity->first +
                        static_cast<ir::VariableId>(expander.elements.offsetOf(*leaf)));
    }
  }
  return !leaves.empty();
}

void StatementExpander::expandLine(Visible visible) {
  const bool hasKey = makeKey(statement, visible);
  if (hasKey && addKnownFormula())
    return;
  const size_t before = messageCount();
  const ExprId root = parseExpression(statement, tree, diagnostics);
  const Form form = Resolver(model, tree, visible, diagnostics).line(tree[root], false, named);
  expander.inStatement(statement, [&] {
    if (hasConjuncts(form))
      forEachConjunct(form, expander, [&](auto... term) { addTerm(term...); });
    else
      addFormula(hasKey && messageCount() == before,
                 [&] { return expander.costLine(form, named); });
  });
}

void StatementExpander::expandLoop(LineKind kind, Visible visible) {
  // All is parsed first, so that the first unknown name can report the others.
  Span body = statement;
  SmallVector<ExprId, 1> heads;
  const bool afterThen = kind == LineKind::Priority;
  while (kind == LineKind::Loop || kind == LineKind::Priority) {
    if (kind == LineKind::Loop)
      heads.push_back(takeLoopHead(body, tree, diagnostics));
    else if (heads.empty())
      body = body.drop_front(firstNameOf(body).size()).ltrim();
    else
      fail(firstNameOf(body), "'then' starts a line, so put it before the 'for'");
    if (body.empty())
      fail(body, "expected the body of the loop");
    // In a loop, `x[i] -1` and `i -1` are formulas, and never tables or variables.
    const auto kindOf = [&](Span name) {
      return tree.hasIndex(name) ? NameKind::Other : model.kindOf(name);
    };
    kind = parseLine(body, {false, kindOf});
  }
  if (kind == LineKind::Definition || kind == LineKind::Declaration || kind == LineKind::Data ||
      kind == LineKind::Function)
    fail(body, "a loop cannot declare anything; declare an array, as in 'x[i in 1..n] 0..i' or "
               "'a[i in 1..n] = 2 * i'");
  if (kind == LineKind::Minimize || kind == LineKind::Maximize) {
    result.keyword = firstNameOf(body);
    result.sense = kind == LineKind::Minimize ? ir::Sense::Minimize : ir::Sense::Maximize;
    body = body.drop_front(result.keyword.size());
  }
  if (afterThen && !result.sense)
    fail(body, "after 'then' comes an objective, which starts with 'minimize' or 'maximize'");
  result.startsPriority = afterThen;
  std::optional<GlobalLine> global;
  ExprId root = noExpr;
  if (kind == LineKind::Global)
    global.emplace(body, tree, model, diagnostics);
  else
    root = parseExpression(kind == LineKind::SharedFormula ? sharedBody(body) : body, tree,
                           diagnostics);

  Resolver resolver(model, tree, visible, diagnostics);
  resolver.statement = statement;
  std::vector<Form> clauses;
  for (const ExprId head : heads)
    resolver.addClauses(tree[head].firstChild, clauses);
  const Form form = global ? global->resolveScope(resolver) : resolver.number(tree[root]);

  const auto add = [&](auto... term) { addTerm(term...); };
  const auto addGlobal = [&] {
    ir::Scope scope;
    for (const Form &variables : form.children)
      expander.arrays.appendVariables(variables, scope);
    ir::Global own = global->expand(scope, resolver, expander);
    if (const auto cost = global->asFormula(own, scope, expander)) {
      addFormula(false, [&] { return *cost; });
      return;
    }
    addFunction(BodyKind::Global, static_cast<uint32_t>(result.globals.size()), scope, statement);
    result.globals.push_back(std::move(own));
  };
  expander.inStatement(statement, [&] {
    portion.forEachBinding(expander, clauses, [&] {
      if (result.sense)
        forEachTerm(form, *result.sense, expander, portion, add);
      else if (global)
        portion.take(addGlobal);
      else if (hasConjuncts(form))
        portion.take([&] { forEachConjunct(form, expander, add); });
      else
        portion.take([&] { addTerm(form, {}, [&] { return expander.costLine(form); }); });
    });
  });
}

void StatementExpander::expand(Span text, LineKind kind, Visible visible) {
  statement = text;
  tree.clear();
  bodies.clear();
  if (kind >= LineKind::Loop)
    result.statement = statement;
  if (kind == LineKind::Formula)
    expandLine(visible);
  else
    expandLoop(kind, visible);
  if (kind >= LineKind::Loop)
    result.spent = expander.open.spent;
}

ir::Scope StatementExpander::variablesOf(ArrayRef<Span> words, Visible visible) {
  tree.clear();
  const auto roots = llvm::map_to_vector(
      words, [&](Span word) { return parseExpression(word, tree, diagnostics); });
  Resolver resolver(model, tree, visible, diagnostics);
  ir::Scope scope;
  for (const ExprId root : roots) {
    resolver.statement = spanning(words.front(), words.back());
    const Form form = resolver.variables(tree[root]);
    expander.inStatement(form.text, [&] { expander.arrays.appendVariables(form, scope); });
  }
  return scope;
}

Expansion StatementExpander::finish() {
  result.formulas = cache.formulas.take();
  result.groups = std::move(cache.groups);
  return std::move(result);
}

} // namespace cpc::frontend
