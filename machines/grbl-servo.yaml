# The servo is on the spindle output and is set by M3 S. That needs a servo build of GRBL, with
# laser mode off ($32=0).
# Unconfirmed: everything taken from grbl, the two positions and the delays. Which end lifts
# depends on the linkage, so try "inkstep pen test". Common builds ignore S above 90.
version: 1
extends: grbl
description: GRBL plotter with a servo pen on the spindle output
pen: {lift: servo, up: 20, down: 60, up_delay: 200ms, down_delay: 200ms}
