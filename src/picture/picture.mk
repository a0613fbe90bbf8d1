libstages_a_SOURCES += \
	src/model/style_settings.h \
	src/picture/darkness.c src/picture/darkness.h \
	src/picture/equalize.c src/picture/equalize.h \
	src/picture/styles.c src/picture/styles.h \
	src/picture/field.c src/picture/field.h \
	src/picture/style.h
