find_package(doctest REQUIRED)
find_package(Python3 3.11 REQUIRED COMPONENTS Interpreter)
find_file(CPC_LIT lit.py PATHS ${LLVM_INSTALL_PREFIX}/build/utils/lit REQUIRED)

file(GLOB unit_sources CONFIGURE_DEPENDS unit/*.cpp)
add_executable(unit-tests ${unit_sources})
target_link_libraries(unit-tests PRIVATE cpcAPI cpcSolve doctest::doctest)
foreach(source ${unit_sources})
  if(source MATCHES "/([A-Za-z]+Test)\\.cpp$")
    add_test(NAME ${CMAKE_MATCH_1} COMMAND unit-tests --source-file=*/${CMAKE_MATCH_1}.cpp)
  endif()
endforeach()

# The properties that run the solver are checked again with toulbar2 1.3, if there is one.
add_test(NAME toulbar2-1.3 COMMAND sh -c [[
  test -n "$CPC_TOULBAR2_1_3" || exit 77
  export CPC_TEST_SOLVER="$CPC_TOULBAR2_1_3"
  exec "$0" "--source-file=*/SolverPropertyTest.cpp,*/KeywordTest.cpp,*/SearchTest.cpp,*/ReformulationTest.cpp,*/OptimumTest.cpp,*/ModellingTest.cpp,*/NamedConditionTest.cpp,*/RankingTest.cpp,*/CfnTest.cpp,*/StructureTest.cpp"
  ]] $<TARGET_FILE:unit-tests>)
set_tests_properties(toulbar2-1.3 PROPERTIES SKIP_RETURN_CODE 77)

# The other tests run at the processor's own level.
foreach(level baseline avx2)
  add_test(NAME FormulaPropertyTest-${level}
    COMMAND unit-tests "--source-file=*/FormulaPropertyTest.cpp,*/IrTest.cpp")
  set_tests_properties(FormulaPropertyTest-${level} PROPERTIES ENVIRONMENT CPC_VECTOR_LEVEL=${level})
endforeach()

add_test(NAME lit COMMAND Python3::Interpreter -B ${CPC_LIT} -sv ${CMAKE_CURRENT_SOURCE_DIR}/lit
  -D bin=${CMAKE_RUNTIME_OUTPUT_DIRECTORY} -D llvm=${LLVM_TOOLS_BINARY_DIR} -D sanitize=${CPC_SANITIZE})

add_test(NAME corpus COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/corpus.py
  ${CMAKE_RUNTIME_OUTPUT_DIRECTORY} ${PROJECT_SOURCE_DIR}/../shared)
set_tests_properties(corpus PROPERTIES SKIP_RETURN_CODE 77)

# Debian's own Python has pytest, NumPy and pandas, whichever Python comes first on PATH.
find_program(CPC_PYTEST NAMES pytest-3 pytest)
add_test(NAME python COMMAND ${CPC_PYTEST} -q -p no:cacheprovider ${CMAKE_CURRENT_SOURCE_DIR}/python)
set_tests_properties(python PROPERTIES
  ENVIRONMENT "PYTHONDONTWRITEBYTECODE=1;PYTHONPATH=${PROJECT_SOURCE_DIR}/tools/python"
  ENVIRONMENT_MODIFICATION PATH=path_list_prepend:${CMAKE_RUNTIME_OUTPUT_DIRECTORY})

if(NOT CPC_SANITIZE)
  add_test(NAME pip COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/install/pip.sh
    ${PROJECT_SOURCE_DIR} ${CMAKE_RUNTIME_OUTPUT_DIRECTORY})
  add_test(NAME package COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/install/package.sh ${PROJECT_BINARY_DIR})
endif()

add_subdirectory(fuzz)
