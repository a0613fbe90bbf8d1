libstages_a_SOURCES += \
	src/device/driver/driver.c src/device/driver/driver.h \
	src/device/driver/facts.h \
	src/device/driver/gcode_queue.c src/device/driver/gcode_queue.h \
	src/device/driver/item.h \
	src/device/driver/ledger.c src/device/driver/ledger.h \
	src/device/driver/step_feed.c src/device/driver/step_feed.h \
	src/device/driver/waiting.c
