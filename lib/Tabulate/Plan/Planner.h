// Makes plans for one order of the axes: their stages, guards and engines. Plan.cpp chooses among
// orders, and between a scan and a join.
#pragma once

#include "Loops/Lower.h"
#include "Plan/Plan.h"

namespace cpc::tabulate {

class Planner {
public:
  Planner(const Task &task, std::vector<Axis> axes);

  Plan everyCost();
  Plan searchBesides(ir::Cost background);
  Plan searchWithoutGuards(ir::Cost background);
  Plan searchForInvalid();

  /// As in AxisChoice.h, for the condition of the last search.
  bool shave(MutableArrayRef<Axis> narrowed) const;
  std::vector<Axis> decisiveOrder() const;

private:
  Plan search(ir::NodeId rowCondition, ir::Cost background);
  std::vector<Cut> cutStages(uint32_t width, uint32_t lastWidth) const;
  std::string textOf(ir::NodeId id) const;
  Plan make(ArrayRef<Cut> cuts, std::optional<ir::Cost> background);
  void compileStages(Plan &plan) const;
  Plan chooseEngine(std::optional<ir::Cost> background);

  const Task &task;
  std::vector<Axis> axes;
  bool isFlat;
  LoopFormula loops;
  Lookups lookups;
  uint32_t maxLanes;
  ir::NodeId condition = ir::noNode;
  /// By the number of axes that are fixed.
  std::vector<ir::NodeId> guards;
};

/// Whether no further plan for this formula is worth making.
bool isHopeless(const Plan &plan);

} // namespace cpc::tabulate
