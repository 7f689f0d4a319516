cmake_minimum_required(VERSION 3.25)
# pip can read the version only from the Python package, so it stands there.
set(version_file ${CMAKE_CURRENT_SOURCE_DIR}/tools/python/cpc/_version.py)
file(STRINGS ${version_file} version_line REGEX "^VERSION")
string(REGEX MATCH "[0-9.]+" version "${version_line}")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${version_file})
project(cpc VERSION ${version} LANGUAGES C CXX
  DESCRIPTION "Optimising compiler from the cp format to toulbar2's wcsp and cfn")

option(CPC_WERROR "Treat compiler warnings as errors" OFF)
option(CPC_BUILD_TESTS "Build the tests" ON)
option(CPC_BUILD_FUZZERS "Build the libFuzzer targets (needs clang)" OFF)
set(CPC_SANITIZE "" CACHE STRING "The argument of -fsanitize, if any")

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
# The components also go into the shared library, which shows only the public API.
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)

include(CheckLinkerFlag)
include(GNUInstallDirs)
include(lib/Dependencies.cmake)

# A fused multiply-add would change costs. The other two only let sqrt and ?: be vectorised.
add_compile_options(-ffp-contract=off -fno-math-errno -fno-trapping-math)
add_compile_options(-Wall -Wextra -ffunction-sections -fdata-sections)
add_compile_definitions(CPC_VERSION="${PROJECT_VERSION}")
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  # GCC 12 gives these falsely, inside std::string and llvm::SmallDenseMap.
  add_compile_options(-Wno-restrict -Wno-maybe-uninitialized)
else()
  # Clang 19 gives this inside libstdc++ 12's std::stable_sort.
  add_compile_options(-Wno-deprecated-declarations)
endif()
if(CPC_WERROR)
  add_compile_options(-Werror)
endif()
if(CPC_SANITIZE)
  add_compile_options(-fsanitize=${CPC_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${CPC_SANITIZE})
endif()
if(CPC_BUILD_FUZZERS)
  add_compile_options(-fsanitize=fuzzer-no-link)
endif()

# The default linker takes ten times as long over LLVM's archives.
check_linker_flag(CXX "-B${LLVM_TOOLS_BINARY_DIR};-fuse-ld=lld" CPC_HAVE_LLD)
if(CPC_HAVE_LLD)
  add_link_options(-B${LLVM_TOOLS_BINARY_DIR} -fuse-ld=lld)
endif()
add_link_options(LINKER:--gc-sections,--as-needed)

add_subdirectory(lib)
add_subdirectory(tools)
include(tools/Install.cmake)
if(CPC_BUILD_TESTS)
  enable_testing()
  add_subdirectory(test)
endif()
