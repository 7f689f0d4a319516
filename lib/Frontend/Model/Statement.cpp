#include "Model/Statement.h"

#include "Model/GlobalLine.h"
#include "Model/Shapes.h"
#include "Model/Terms.h"
#include "Syntax/ExpressionParser.h"

namespace cpc::frontend {
namespace {

class StatementExpander {
public:
  StatementExpander(Span statement, Visible visible, const Model &model, Portion portion,
                    Diagnostics &diagnostics)
      : statement(statement), model(model), expander(model, model.input.limits, diagnostics),
        portion(portion), diagnostics(diagnostics), resolver(model, tree, visible, diagnostics),
        shapes(model.module, expander) {}

  Expansion run(LineKind kind) {
    Span body = statement;
    for (; kind == LineKind::Loop; kind = kindOf(body)) {
      const ExprId head = takeLoopHead(body, tree, diagnostics);
      resolver.addClauses(tree[head].firstChild, clauses);
      if (body.empty())
        fail(body, "expected the body of the loop");
    }
    if (kind == LineKind::Minimize || kind == LineKind::Maximize) {
      expandObjective(body, kind == LineKind::Minimize ? ir::Sense::Minimize : ir::Sense::Maximize);
    } else if (kind == LineKind::Global) {
      expandGlobal(body);
    } else if (kind == LineKind::Definition || kind == LineKind::Declaration ||
               kind == LineKind::Data) {
      fail(body, "a loop cannot declare anything; declare an array, as in 'x[i in 1..n] 0..i' or "
                 "'a[i in 1..n] = 2 * i'");
    } else {
      const Form form = resolve(kind == LineKind::SharedFormula ? sharedBody(body) : body);
      forEachBinding([&] {
        portion.take([&] { addFormula(form, {}, [&] { return expander.costLine(form); }); });
      });
    }
    result.statement = statement;
    result.spent = expander.bindingsTried();
    result.formulas = shapes.takeFormulas();
    return std::move(result);
  }

private:
  /// In a loop, `x[i] -1` and `i -1` are formulas, and never tables or variables.
  LineKind kindOf(Span line) const {
    const auto kindOfName = [&](StringRef name) {
      return resolver.isIndex(name) ? NameKind::Other : model.kindOf(name);
    };
    return parseLine(line, {false, kindOfName});
  }

  Form resolve(Span text) {
    const ExprId root = parseExpression(text, tree, diagnostics);
    return resolver.number(tree[root]);
  }

  void forEachBinding(function_ref<void()> body) {
    expander.inStatement(statement, [&] { portion.forEachBinding(expander, clauses, body); });
  }

  void addFunction(uint32_t body, ArrayRef<ir::VariableId> scope) {
    if (result.batches.empty() || result.batches.back().first != portion.batch())
      result.batches.emplace_back(portion.batch(), 0);
    ++result.batches.back().second;
    for (const uint32_t word :
         {body, expander.record(result.bindings), static_cast<uint32_t>(scope.size())})
      result.words.push_back(word);
    for (const ir::VariableId id : scope)
      result.words.push_back(id);
  }

  void addFormula(ArrayRef<Form> operands, ArrayRef<double> numbers,
                  function_ref<ir::NodeId()> build) {
    const auto [formula, scope] = shapes.formulaOf(operands, numbers, build);
    result.uses.resize(std::max<size_t>(result.uses.size(), formula + 1));
    ++result.uses[formula];
    addFunction(formula, scope);
  }

  void expandObjective(Span body, ir::Sense sense) {
    result.keyword = firstNameOf(body);
    result.sense = sense;
    const Form form = resolve(body.drop_front(result.keyword.size()));
    forEachBinding([&] {
      forEachTerm(form, sense, expander, portion, [&](auto... term) { addFormula(term...); });
    });
  }

  void expandGlobal(Span body) {
    const GlobalLine line(body, tree, resolver, model, diagnostics);
    const auto addGlobal = [&] {
      ir::Scope scope;
      ir::Global global = line.expand(expander, scope);
      if (const auto cost = line.asFormula(global, scope, expander)) {
        addFormula({}, {}, [&] { return *cost; });
        return;
      }
      addFunction(static_cast<uint32_t>(result.globals.size()) | Expansion::globalBit, scope);
      result.globals.push_back(std::move(global));
    };
    forEachBinding([&] { portion.take(addGlobal); });
  }

  Span statement;
  const Model &model;
  Expander expander;
  Portion portion;
  Diagnostics &diagnostics;
  Tree tree;
  Resolver resolver;
  std::vector<Form> clauses;
  Shapes shapes;
  Expansion result;
};

} // namespace

Expansion expandStatement(Span statement, LineKind kind, Visible visible, const Model &model,
                          Portion portion, Diagnostics &diagnostics) {
  return StatementExpander(statement, visible, model, portion, diagnostics).run(kind);
}

} // namespace cpc::frontend
