libstages_a_SOURCES += \
	src/base/name_index.c src/base/name_index.h \
	src/input/encoding.c src/input/encoding.h \
	src/input/yaml/keys.c src/input/yaml/keys.h \
	src/input/yaml/syntax.c src/input/yaml/syntax.h \
	src/input/yaml/tree.c src/input/yaml/tree.h \
	src/input/yaml/values.c

libtestsupport_a_SOURCES += tests/support/failure.c tests/support/failure.h
