#include "Model/Functions.h"

#include "Syntax/ExpressionParser.h"
#include "Syntax/LineParser.h"
#include "Syntax/Statements.h"

namespace cpc::frontend {

static constexpr llvm::StringLiteral preludeText =
#include "Prelude.inc"
    ;

Entity parseFunction(Span statement, Diagnostics &diagnostics) {
  Entity function{.kind = Entity::Kind::Function, .name = firstNameOf(statement)};
  const auto [head, body] = statement.split('=');
  Tree tree;
  const ExprId call = parseExpression(head, tree, diagnostics);
  for (const Expr &parameter : tree.children(tree[call])) {
    if (llvm::is_contained(function.indexNames, parameter.text))
      fail(parameter.text, "the parameter " + quote(parameter.text) + " is repeated");
    function.indexNames.push_back(parameter.text);
  }
  tree.clear();
  function.root = parseExpression(body, tree, diagnostics);
  function.tree = std::make_shared<Tree>(std::move(tree));
  return function;
}

const Entities &prelude() {
  static const Entities functions = [] {
    Entities all;
    Diagnostics diagnostics;
    StatementSplitter splitter;
    for (Span rest = preludeText; !rest.empty();)
      if (const Span statement = splitter.take(rest); !statement.empty())
        attempt(diagnostics, [&] { all.add(parseFunction(statement, diagnostics)); });
    CPC_ASSERT(diagnostics.kept().empty(), "the prelude has no mistake");
    return all;
  }();
  return functions;
}

bool isInPrelude(Span place) { return isWithin(place, preludeText); }

void traceToCall(SyntaxError &error, const Entity &function, Span call) {
  constexpr size_t maxNotes = 5;
  const Span body = (*function.tree)[function.root].text;
  llvm::erase_if(error.notes, [](const Note &note) { return isInPrelude(note.span); });
  if (isInPrelude(body) && isInPrelude(error.span) && !isInPrelude(call)) {
    error.span = call;
    error.message.insert(0, "in " + quote(function.name) + ": ");
  } else if (!isInPrelude(body) && isWithin(error.outermostCall.value_or(error.span), body)) {
    error.outermostCall = call;
    // The first calls and the last tell the most.
    error.notes.resize(std::min(error.notes.size(), maxNotes));
    error.notes.push_back({call, quote(function.name) + " is called here"});
  }
}

} // namespace cpc::frontend
