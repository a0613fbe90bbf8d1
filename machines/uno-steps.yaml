# An Arduino Uno with a CNC shield, flashed with inkstep's firmware (see docs/machines.md). The
# servo is on pin D11, and its positions are pulse widths in microseconds. For a pen on the Z
# motor, extend this profile with "pen: {lift: z, up: 3, down: 0, up_delay: 0, down_delay: 0}".
# Unconfirmed: everything taken from grbl, the two positions and the delays. Which end lifts
# depends on the linkage, so try "inkstep pen test".
version: 1
extends: grbl
description: Arduino Uno with a CNC shield, playing inkstep's own steps
controller: inkstep
max_step_rate: 20000
pen: {lift: servo, up: 1700, down: 1200, up_delay: 150ms, down_delay: 150ms}
