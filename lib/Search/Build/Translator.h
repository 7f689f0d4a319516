// Turns the nodes of a recipe into nodes of the graph, for one function at a time. A chain of sums,
// conditions, extremes or choices becomes one node.
#pragma once

#include "Build/GraphBuilder.h"
#include "Build/Recipe.h"

namespace cpc::search {

class Translator {
public:
  explicit Translator(GraphBuilder &builder) : builder(builder) {}

  /// `given` has the node of each parameter that is read.
  void start(const Recipe &applied, ArrayRef<NodeId> given);

  NodeId valueOf(ir::NodeId id) { return translate({id, Need::Value}); }
  /// A node that is 0 exactly where the condition holds, and otherwise a positive integer.
  NodeId distanceFrom(Recipe::Condition condition) {
    return translate({condition.node, condition.wanted ? Need::ToTrue : Need::ToFalse});
  }

private:
  enum class Need : uint8_t { Value, ToTrue, ToFalse };

  struct Request {
    ir::NodeId node;
    Need need;
    /// In a sum, its factor. In a choice, its key.
    double weight = 1;
  };

  /// What a node is made of.
  struct Parts {
    SmallVector<Request, 4> requests;
    double constant = 0;
  };

  NodeId &resultOf(Request request) {
    return results[(3 * size_t{request.node}) + static_cast<size_t>(request.need)];
  }
  NodeId translate(Request root);

  Parts partsOf(Request request) const;
  Parts termsOf(ArrayRef<Request> sides, ir::NodeId root) const;
  Parts chainAt(ir::NodeId root, Need need) const;
  std::optional<Parts> optionsAt(ir::NodeId root) const;
  bool areIntegers(const ir::Node &node) const;
  bool isLinear(ir::NodeId id) const;

  NodeId makeValue(ir::NodeId id, ArrayRef<Input> parts, double constant);
  NodeId makeDistance(ir::NodeId id, bool wanted, ArrayRef<Input> parts, double constant);

  GraphBuilder &builder;
  const Recipe *recipe = nullptr;
  ArrayRef<NodeId> params;
  std::vector<NodeId> results;
};

} // namespace cpc::search
