# Needs GRBL 1.1 in laser mode ($32=1), where M4 scales the power with the speed and the beam is off
# whenever the machine stands still. A layer without a cut is marked at pen.down, a tenth of full.
# Unconfirmed: the travel, steps and speeds are typical of a diode laser frame, not those of any one
# machine. Compare them with your controller's $100 to $131, and max_s with its $30.
version: 1
extends: grbl
description: GRBL laser cutter or engraver
travel: [400, 400]
draw: {speed: 25, acceleration: 500}
move: {speed: 100, acceleration: 500}
junction_deviation: 0.01
pen: {lift: laser, up: 0, down: 100}
spindle: {max_s: 1000}
