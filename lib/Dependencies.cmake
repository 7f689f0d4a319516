# Finds the libraries, and sets llvm_support, llvm_jit and format_libraries.

find_package(LLVM 19.1 REQUIRED CONFIG HINTS /usr/lib/llvm-19)
find_package(BZip2 REQUIRED)
find_package(CLI11 REQUIRED)
find_package(LibLZMA REQUIRED)
find_package(Threads REQUIRED)
find_package(ZLIB REQUIRED)
# For workbooks. Debian's libzip cannot be linked statically, and minizip can.
find_path(CPC_MINIZIP_HEADERS minizip/unzip.h REQUIRED)
find_path(CPC_PUGIXML_HEADERS pugixml.hpp REQUIRED)

# Loading shared libraries and relocating them would be most of the time of a small model.
find_file(CPC_LLVM_ARCHIVE libLLVMOrcJIT.a PATHS ${LLVM_LIBRARY_DIRS} NO_DEFAULT_PATH)
set(format_libraries minizip pugixml z lzma bz2)
set(CMAKE_REQUIRED_LIBRARIES ${format_libraries})
check_linker_flag(CXX -static CPC_CAN_LINK_STATICALLY)
unset(CMAKE_REQUIRED_LIBRARIES)
include(CMakeDependentOption)
cmake_dependent_option(CPC_STATIC "Link the tools statically" ON
  "CPC_LLVM_ARCHIVE;CPC_CAN_LINK_STATICALLY" OFF)

if(CPC_LLVM_ARCHIVE)
  set(llvm_support LLVMSupport)
  llvm_map_components_to_libnames(llvm_jit OrcJIT ${LLVM_NATIVE_ARCH}CodeGen)
  # LLVM names these by the paths of their shared libraries. By name, each link takes the kind it
  # needs. Nothing that cpc uses calls Z3.
  get_target_property(libraries LLVMSupport INTERFACE_LINK_LIBRARIES)
  list(FILTER libraries EXCLUDE REGEX "z3")
  list(TRANSFORM libraries REPLACE "^ZLIB::.*" z)
  list(TRANSFORM libraries REPLACE "^zstd::.*" zstd)
  set_target_properties(LLVMSupport PROPERTIES INTERFACE_LINK_LIBRARIES "${libraries}")
else()
  set(llvm_support LLVM)
  set(llvm_jit LLVM)
endif()
