# The speeds and jerks are the defaults of the vendor's software, which limits nothing else. The
# accelerations are the peaks of its S-curves, and the junction deviation keeps corners within the
# jerk. The brushless pen servo is on pin 2. Homing needs firmware 3.
version: 1
extends: axidraw-v3
description: NextDraw 8511
travel: [300, 218]
pen: {servo: 2, up: 60, down: 40, up_delay: 45ms, down_delay: 47ms, lag: 20ms}
draw: {speed: 55.2, acceleration: 3437, jerk: 214000}
move: {speed: 165.7, acceleration: 5807, jerk: 203500}
junction_deviation: 0.005
homing: true
