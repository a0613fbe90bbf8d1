libstages_a_SOURCES += \
	src/model/style_settings.h \
	src/picture/field.c src/picture/field.h \
	src/picture/style.h
