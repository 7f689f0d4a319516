# Targets.cpp has one target for each parser. In every build, the tests replay the inputs in
# corpus/TARGET, which are the seeds and whatever once failed.
set(targets cp library solution log wcsp cfn ir encoding dzn csv json xlsx)

add_library(cpcFuzzTargets STATIC Targets.cpp)
target_link_libraries(cpcFuzzTargets PUBLIC cpcDriver cpcSolution)
add_executable(fuzz-replay Replay.cpp)
target_link_libraries(fuzz-replay PRIVATE cpcFuzzTargets)

foreach(target ${targets})
  file(GLOB inputs CONFIGURE_DEPENDS corpus/${target}/*)
  add_test(NAME replay-${target} COMMAND fuzz-replay ${target} ${inputs})
  if(CPC_BUILD_FUZZERS)
    add_executable(fuzz-${target} Fuzzer.cpp)
    target_compile_definitions(fuzz-${target} PRIVATE CPC_FUZZ_TARGET="${target}")
    target_link_libraries(fuzz-${target} PRIVATE cpcFuzzTargets)
    target_link_options(fuzz-${target} PRIVATE -fsanitize=fuzzer)
  endif()
endforeach()
