add_library(cpcToolSupport STATIC common/CompileFlags.cpp common/Process.cpp common/Terminal.cpp)
target_link_libraries(cpcToolSupport PUBLIC cpcDriver CLI11::CLI11)

function(cpc_add_tool name)
  file(GLOB sources CONFIGURE_DEPENDS ${name}/*.cpp)
  add_executable(${name} ${sources})
  target_link_libraries(${name} PRIVATE cpcToolSupport)
  # Relocations and shared libraries are most of the start-up time.
  if(NOT CPC_SANITIZE)
    target_link_options(${name} PRIVATE -no-pie -static-libstdc++ -static-libgcc)
  endif()
endfunction()

cpc_add_tool(cpc)
