#include "Model/Statement.h"

#include "Cp/FormulaPool.h"
#include "Model/GlobalLine.h"
#include "Model/Terms.h"
#include "Syntax/ExpressionParser.h"

namespace cpc::frontend {
namespace {

class StatementExpander {
public:
  StatementExpander(Span statement, Visible visible, const Model &model, Expander &expander,
                    Diagnostics &diagnostics)
      : statement(statement), model(model), expander(expander), diagnostics(diagnostics),
        resolver(model, tree, visible, diagnostics) {}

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
      forEachBinding([&] { addFormula(expander.costLine(form)); });
    }
    result.formulas = pool.take();
    if (result.sense)
      shiftTerms(result.formulas, statement);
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
    expander.inStatement(statement, [&] { expander.forEachBinding(clauses, body); });
  }

  Origin origin() { return {statement, expander.record(result.bindings)}; }

  void addFormula(ir::NodeId root) {
    result.functions.push_back({ir::BodyKind::Formula, pool.intern(expander.builder, root),
                                expander.builder.scope(), origin()});
  }

  void expandObjective(Span body, ir::Sense sense) {
    result.keyword = firstNameOf(body);
    result.sense = sense;
    const Form form = resolve(body.drop_front(result.keyword.size()));
    forEachBinding(
        [&] { forEachTerm(form, sense, expander, [&](ir::NodeId cost) { addFormula(cost); }); });
  }

  void expandGlobal(Span body) {
    const GlobalLine line(body, tree, resolver, model, diagnostics);
    forEachBinding([&] {
      ir::Scope scope;
      ir::Global global = line.expand(expander, scope);
      if (const auto cost = line.asFormula(global, scope, expander)) {
        addFormula(*cost);
        return;
      }
      result.functions.push_back({ir::BodyKind::Global,
                                  static_cast<uint32_t>(result.globals.size()), std::move(scope),
                                  origin()});
      result.globals.push_back(std::move(global));
    });
  }

  Span statement;
  const Model &model;
  Expander &expander;
  Diagnostics &diagnostics;
  Tree tree;
  Resolver resolver;
  std::vector<Form> clauses;
  FormulaPool pool;
  Expansion result;
};

} // namespace

Expansion expandStatement(Span statement, LineKind kind, Visible visible, const Model &model,
                          Expander &expander, Diagnostics &diagnostics) {
  return StatementExpander(statement, visible, model, expander, diagnostics).run(kind);
}

} // namespace cpc::frontend
