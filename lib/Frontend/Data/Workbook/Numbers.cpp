#include "Data/Workbook/Numbers.h"

#include "cpc/Support/Text.h"

#include <llvm/Support/FormatVariadic.h>

#include <chrono>
#include <cmath>

namespace cpc::frontend::workbook {

NumberKind kindOfFormat(unsigned id, StringRef code) {
  const auto isAmong = [&](unsigned first, unsigned last) { return id >= first && id <= last; };
  if (code.empty() && (isAmong(18, 21) || isAmong(32, 33) || isAmong(45, 47)))
    return NumberKind::Time;
  if (code.empty())
    return isAmong(14, 22) || isAmong(27, 36) || isAmong(50, 58) ? NumberKind::Date
                                                                 : NumberKind::Plain;
  // Quotes, escapes and brackets hold literals and colours, but for `[h]` and its like.
  std::string letters;
  for (size_t length = 1; !code.empty(); code = code.substr(length)) {
    const char first = code.front();
    length = StringRef("\\_*").contains(first) ? 2 : 1;
    if (first == '"' || first == '[')
      length = std::min(code.find(first == '"' ? '"' : ']', 1), code.size()) + 1;
    const std::string part = code.take_front(length).lower();
    if (length == 1)
      letters += part;
    else if (first == '[' && StringRef(part).trim("[]hms").empty())
      letters += 'h';
  }
  const auto has = [&](StringRef some) { return letters.find_first_of(some) != std::string::npos; };
  if (has("dy") || (has("m") && !has("hs")))
    return NumberKind::Date;
  return has("hs") ? NumberKind::Time : NumberKind::Plain;
}

static std::string spellTime(int64_t seconds) {
  const std::string text = llvm::formatv("{0,0+2}:{1,0+2}", seconds / 3600, seconds / 60 % 60);
  return seconds % 60 == 0 ? text : llvm::formatv("{0}:{1,0+2}", text, seconds % 60).str();
}

std::string spellNumber(double value, NumberKind kind, bool isFrom1904) {
  using namespace std::chrono;
  constexpr double lastDay = 2'950'000;
  constexpr int64_t secondsInDay = 86'400;
  if (kind == NumberKind::Plain || value < 0 || value > lastDay) {
    // A spreadsheet shows 15 digits, so its user takes 0.1 + 0.2 for 0.3.
    const auto shown = parseReal(llvm::formatv("{0:E14}", value).str());
    return formatReal(value == std::trunc(value) ? value : shown.value_or(value));
  }
  const int64_t seconds = std::llround(value * secondsInDay);
  const int64_t serial = seconds / secondsInDay;
  if (kind == NumberKind::Time || (serial == 0 && !isFrom1904))
    return spellTime(seconds);
  // The older system counts a 29 February 1900, its day 60.
  const sys_days origin =
      isFrom1904 ? 1904y / January / 1 : 1899y / December / (serial < 60 ? 31 : 30);
  const year_month_day date(origin + days(serial));
  const std::string text =
      llvm::formatv("{0}-{1,0+2}-{2,0+2}", static_cast<int>(date.year()),
                    static_cast<unsigned>(date.month()), static_cast<unsigned>(date.day()));
  return seconds % secondsInDay == 0 ? text : text + "T" + spellTime(seconds % secondsInDay);
}

std::string spellMoment(StringRef stored, NumberKind kind) {
  auto [date, time] = stored.trim().rtrim('Z').split('T');
  if (date.contains(':'))
    std::swap(date, time);
  // A part of a second is a spreadsheet's rounding.
  time = time.split('.').first;
  if (time.count(':') == 2)
    time.consume_back(":00");
  const bool isOnlyTime = date.empty() || (kind == NumberKind::Time && date <= "1904-01-01");
  if (isOnlyTime)
    return time.empty() ? "00:00" : time.str();
  return time.empty() || time == "00:00" ? date.str() : (date + "T" + time).str();
}

} // namespace cpc::frontend::workbook
