libstages_a_SOURCES += src/input/import.h
