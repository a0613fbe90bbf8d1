libcore_la_SOURCES += src/step/status.c
