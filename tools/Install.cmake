# What `cmake --install` and the .deb hold.
include(CMakePackageConfigHelpers)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/cpc)
install(TARGETS cpc cpc-sol)
install(TARGETS libcpc EXPORT cpc FILE_SET HEADERS)
install(EXPORT cpc NAMESPACE cpc:: FILE cpcConfig.cmake DESTINATION ${package_dir})
write_basic_package_version_file(cpcConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/cpcConfigVersion.cmake DESTINATION ${package_dir})

install(FILES docs/man/cpc.1 docs/man/cpc-sol.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(DIRECTORY docs/ TYPE DOC PATTERN man EXCLUDE)
install(FILES lib/Frontend/Model/prelude.cp TYPE DOC)
foreach(tool cpc cpc-sol)
  install(FILES tools/share/completion.bash RENAME ${tool}
    DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
endforeach()
install(DIRECTORY tools/share/vim/ DESTINATION ${CMAKE_INSTALL_DATADIR}/vim/vimfiles)
install(DIRECTORY tools/python/cpc DESTINATION lib/python3/dist-packages
  PATTERN __pycache__ EXCLUDE)
install(SCRIPT tools/python/AddToPath.cmake)

# The notices of the libraries that docs/notices.md lists, from the packages that provide them.
foreach(package llvm-19-dev libcli11-dev zlib1g-dev liblzma-dev libbz2-dev libzstd-dev
                libminizip-dev libpugixml-dev libc6-dev libstdc++6)
  if(EXISTS /usr/share/doc/${package}/copyright)
    file(REAL_PATH /usr/share/doc/${package}/copyright notice)
    string(REGEX REPLACE "-dev$" "" library ${package})
    install(FILES ${notice} DESTINATION ${CMAKE_INSTALL_DOCDIR}/notices RENAME ${library})
  else()
    message(STATUS "There is no notice for ${package} here; add it before you distribute a package")
  endif()
endforeach()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The cpc developers")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS toulbar2)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
include(CPack)
