"""The version of all of cpc. CMakeLists.txt reads it from here too."""
VERSION = "1.5.0"
