# Unconfirmed: the travel, steps, speeds and pen heights are typical of an A3 belt-driven plotter,
# not those of any one machine. Compare them with your controller's $100 to $132.
version: 1
description: GRBL plotter with the pen on a Z axis
controller: grbl
kinematics: cartesian
travel: [420, 297]
origin: bottom-left
steps_per_mm: [80, 80, 400]
draw: {speed: 50, acceleration: 750}
move: {speed: 150, acceleration: 1100}
junction_deviation: 0.05
tolerance: 0.04
arcs: true
homing: false
park: [0, 0]
pen:
  lift: z
  up: 3
  down: 0
  up_delay: 0
  down_delay: 0
  z: {speed: 25, acceleration: 500}
spindle: {spin_up: 3}
hpgl: {line_breaks: true}
serial: {baud: 115200, flow: none}
