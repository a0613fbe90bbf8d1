libstages_a_SOURCES += \
	src/device/plot/store/blocks.c src/device/plot/store/blocks.h \
	src/device/plot/store/format.h \
	src/device/plot/store/item_reader.c \
	src/device/plot/store/line_reader.c \
	src/device/plot/store/reader.c src/device/plot/store/reader.h \
	src/device/plot/store/records.c src/device/plot/store/records.h \
	src/device/plot/store/store.h \
	src/device/plot/store/writer.c

check_PROGRAMS += tests/cli/resume_test tests/device/store_test
fuzzers += tests/fuzz/store_fuzz
