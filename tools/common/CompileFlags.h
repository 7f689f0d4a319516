// The flags that cpc and cpc-sol share.
#pragma once

#include "cpc/Driver/Options.h"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

namespace cpc::tools {

enum ExitCode : uint8_t { Success = 0, Failure = 1, BadUsage = 2 };

void addCompileFlags(CLI::App &app, driver::Options &options);

/// An option whose value is one of some words.
template <class T>
CLI::Option *addChoice(CLI::App &app, const std::string &flag, T &value,
                       const std::vector<std::pair<std::string, std::type_identity_t<T>>> &choices,
                       const std::string &help) {
  std::string words;
  for (const auto &choice : choices)
    words += (words.empty() ? "" : "|") + choice.first;
  const auto choose = [&value, flag, choices, words](const std::string &word) {
    const auto found =
        llvm::find_if(choices, [&](const auto &choice) { return choice.first == word; });
    if (found == choices.end())
      throw CLI::ValidationError(flag, "'" + word + "' is not one of " + words);
    value = found->second;
  };
  return app.add_option_function<std::string>(flag, choose, help)->type_name(words);
}

/// Parses `arguments`, and adds --version. Returns an exit code if the run is over.
std::optional<int> parseArguments(CLI::App &app, ArrayRef<std::string> arguments);

} // namespace cpc::tools
