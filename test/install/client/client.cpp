#include <cpc/cpc.h>

#include <iostream>

int main(int argc, char **argv) {
  const cpc::CompileResult result = cpc::compileFile(argc > 1 ? argv[1] : "-");
  for (const cpc::Message &message : result.diagnostics)
    std::cerr << message.text;
  std::cout << result.output;
  return result.ok ? 0 : 1;
}
