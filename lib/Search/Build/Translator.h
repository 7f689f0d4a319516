// Turns the nodes of a shape into nodes of the graph, for one function at a time. A chain of sums,
// conditions, extremes or choices becomes one node.
#pragma once

#include "Build/GraphBuilder.h"
#include "cpc/Structure/Shape.h"

namespace cpc::search {

class Translator {
public:
  explicit Translator(GraphBuilder &builder) : builder(builder) {}

  /// `given` has the node of each parameter that is read.
  void start(const structure::Shape &applied, ArrayRef<NodeId> given);

  NodeId valueOf(ir::NodeId id) { return translate({id, Need::Value}); }
  /// Makes a constraint of the condition's distance.
  void require(ir::NodeId condition, Origin source);

private:
  /// ToTrue is a node that is 0 exactly where a condition holds, and otherwise a positive integer.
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
  static Parts termsOf(const analysis::LinearForm &form);

  NodeId makeValue(ir::NodeId id, ArrayRef<Input> parts, double constant);
  NodeId makeDistance(ir::NodeId id, bool wanted, ArrayRef<Input> parts, double constant);

  GraphBuilder &builder;
  const structure::Shape *shape = nullptr;
  ArrayRef<NodeId> params;
  std::vector<NodeId> results;
};

} // namespace cpc::search
