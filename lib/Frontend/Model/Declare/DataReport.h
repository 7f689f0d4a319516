// What --print-data says of one name.
#pragma once

#include "Model/Entities.h"
#include "cpc/Frontend/Frontend.h"

namespace cpc::frontend {

struct AxisOrigin {
  /// As the declaration has it.
  Span written;
  /// What gave the set its members.
  Span place;
};

void reportOn(const Entity &entity, Span place, ArrayRef<AxisOrigin> axes, DataReport &report);

} // namespace cpc::frontend
