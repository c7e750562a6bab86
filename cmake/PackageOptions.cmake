# Read when the package is made, which may be many commits after the build was configured.
file(STRINGS ${CPACK_IPMSCOPE_BUILD}/version.txt CPACK_PACKAGE_VERSION)

# Debian wants a name and an address: the packager's, as its own tools take them, or else the last committer's.
if(DEFINED ENV{DEBFULLNAME} AND DEFINED ENV{DEBEMAIL})
  set(CPACK_PACKAGE_CONTACT "$ENV{DEBFULLNAME} <$ENV{DEBEMAIL}>")
else()
  execute_process(COMMAND git log -1 --no-show-signature "--format=%cn <%ce>" WORKING_DIRECTORY ${CPACK_IPMSCOPE_SOURCE}
                  OUTPUT_VARIABLE CPACK_PACKAGE_CONTACT OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
endif()
if(NOT CPACK_PACKAGE_CONTACT MATCHES ". <.+@.+>$")
  message(FATAL_ERROR "Set DEBFULLNAME and DEBEMAIL to the name and address of the package's maintainer.")
endif()
