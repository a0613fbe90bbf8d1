# Set X and Y zero at the front left of the work, and Z zero on top of the stock.
# Unconfirmed: all of it. These kits differ; compare the steps and speeds with your controller's
# $100 to $122, and max_s with its $30. The spindle's real speed at full power is rarely stated.
version: 1
description: 3018 desktop router with GRBL
controller: grbl
kinematics: cartesian
travel: [300, 180, 45]
origin: bottom-left
steps_per_mm: [800, 800, 800]
draw: {speed: 10, acceleration: 30}
move: {speed: 1000mm/min, acceleration: 30}
junction_deviation: 0.01
tolerance: 0.02
pen:
  lift: z
  up: 5
  down: 0
  z: {speed: 600mm/min, acceleration: 30}
spindle: {max_rpm: 10000, max_s: 1000, spin_up: 3}
