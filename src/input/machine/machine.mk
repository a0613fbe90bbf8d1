libstages_a_SOURCES += \
	src/input/machine/machine_file.c src/input/machine/machine_file.h \
	src/input/machine/machine_keys.c src/input/machine/machine_keys.h \
	src/input/machine/profile_checksum.c src/input/machine/profile_checksum.h \
	src/input/machine/profiles.c src/input/machine/profiles.h

machine_profiles = \
	machines/axidraw-a3.yaml \
	machines/axidraw-minikit.yaml \
	machines/axidraw-se-a1.yaml \
	machines/axidraw-se-a2.yaml \
	machines/axidraw-v3.yaml \
	machines/cnc-3018.yaml \
	machines/ender-3.yaml \
	machines/fluidnc.yaml \
	machines/grbl-laser.yaml \
	machines/grbl-servo.yaml \
	machines/grbl.yaml \
	machines/hp7475a-a3.yaml \
	machines/hp7475a.yaml \
	machines/hp7550a-a3.yaml \
	machines/hp7550a.yaml \
	machines/idraw-2.yaml \
	machines/linuxcnc.yaml \
	machines/marlin.yaml \
	machines/nextdraw-1117.yaml \
	machines/nextdraw-2234.yaml \
	machines/nextdraw-8511.yaml \
	machines/roland-dxy.yaml \
	machines/uno-steps.yaml \
	machines/vinyl-dmpl.yaml \
	machines/vinyl-hpgl.yaml

nodist_libstages_a_SOURCES += built_in_profiles.c

built_in_profiles.c: src/input/machine/embed_profiles.sh src/input/machine/machine.mk \
		$(machine_profiles)
	$(AM_V_GEN)(cd $(srcdir) && $(SHELL) src/input/machine/embed_profiles.sh \
		$(machine_profiles)) >$@.new && mv $@.new $@

CLEANFILES += built_in_profiles.c
EXTRA_DIST += src/input/machine/embed_profiles.sh $(machine_profiles)

check_PROGRAMS += tests/input/machine_test
fuzzers += tests/fuzz/machine_fuzz
