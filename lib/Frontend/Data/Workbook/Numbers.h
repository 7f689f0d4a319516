// A workbook stores dates and times as numbers, which only their format tells from others.
#pragma once

#include "cpc/Support/LLVM.h"

#include <string>

namespace cpc::frontend::workbook {

enum class NumberKind : uint8_t { Plain, Date, Time };

/// `code` is empty for a format that is built in.
NumberKind kindOfFormat(unsigned id, StringRef code);

/// A date or a time is in ISO form. `isFrom1904` is the workbook's date system.
std::string spellNumber(double value, NumberKind kind, bool isFrom1904);

/// The same form, for a cell that is stored in any of ISO's.
std::string spellMoment(StringRef stored, NumberKind kind);

} // namespace cpc::frontend::workbook
