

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
cpc_add_component(Driver cpcBackend cpcFrontend cpcPasses cpcTabulate)
