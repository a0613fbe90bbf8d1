libstages_a_SOURCES += src/input/import.c src/input/import.h
