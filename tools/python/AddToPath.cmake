# Runs at install time. Under /usr/local, the system's Python looks only in a folder with its own
# version in the name, so a .pth file there leads it to the package.
cmake_policy(VERSION 3.25)
set(cpc_packages ${CMAKE_INSTALL_PREFIX}/lib/python3/dist-packages)
execute_process(COMMAND /usr/bin/python3 -c "import site; print(*site.getsitepackages(), sep=';', end='')"
  OUTPUT_VARIABLE cpc_sites ERROR_QUIET)
if(NOT cpc_packages IN_LIST cpc_sites)
  foreach(site ${cpc_sites})
    string(FIND "${site}" "${CMAKE_INSTALL_PREFIX}/lib/" position)
    if(position EQUAL 0)
      message(STATUS "Installing: $ENV{DESTDIR}${site}/cpc.pth")
      file(WRITE "$ENV{DESTDIR}${site}/cpc.pth" "${cpc_packages}\n")
      list(APPEND CMAKE_INSTALL_MANIFEST_FILES "${site}/cpc.pth")
      break()
    endif()
  endforeach()
endif()
