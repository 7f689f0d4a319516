

# A component is the sources in lib/NAME. It may use only the components listed before it.
function(cpc_add_component name)
  file(GLOB sources CONFIGURE_DEPENDS ${name}/*.cpp)
  add_library(cpc${name} STATIC ${sources})
  target_link_libraries(cpc${name} PUBLIC ${ARGN})
endfunction()

cpc_add_component(Support ${llvm_support} ${compression_libraries} Threads::Threads)
target_include_directories(cpcSupport PUBLIC ${PROJECT_SOURCE_DIR}/include)
target_include_directories(cpcSupport SYSTEM PUBLIC ${LLVM_INCLUDE_DIRS})
cpc_add_component(IR cpcSupport)
cpc_add_component(Analysis cpcIR)
cpc_add_component(Frontend cpcAnalysis)
cpc_add_component(Passes cpcAnalysis)
cpc_add_component(JIT cpcIR ${llvm_jit})
cpc_add_component(Tabulate cpcAnalysis cpcJIT)
cpc_add_component(Backend cpcAnalysis)
cpc_add_component(Solution cpcFrontend)
cpc_add_component(Driver cpcBackend cpcFrontend cpcPasses cpcTabulate)

# The installed library. It carries its own LLVM, hidden, so a client needs none and may have another.
add_library(cpcAPI OBJECT API/Api.cpp)
target_link_libraries(cpcAPI PUBLIC cpcDriver)
add_library(libcpc SHARED)
set_target_properties(libcpc PROPERTIES
  OUTPUT_NAME cpc EXPORT_NAME cpc VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
target_sources(libcpc PUBLIC FILE_SET HEADERS
  BASE_DIRS ${PROJECT_SOURCE_DIR}/include FILES ${PROJECT_SOURCE_DIR}/include/cpc/cpc.h)
target_compile_features(libcpc INTERFACE cxx_std_17)
target_link_libraries(libcpc PRIVATE cpcAPI)
target_link_options(libcpc PRIVATE LINKER:--exclude-libs,ALL)
