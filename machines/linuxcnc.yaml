# LinuxCNC runs files, so this profile is for "inkstep gcode" and "inkstep sim".
# Unconfirmed: the travel, steps, speeds and heights are typical of a small router, not those of
# any one machine. Take yours from its INI file.
version: 1
description: Router or mill run by LinuxCNC
controller: linuxcnc
kinematics: cartesian
travel: [600, 400, 200]
origin: bottom-left
steps_per_mm: [200, 200, 400]
draw: {speed: 25, acceleration: 400}
move: {speed: 80, acceleration: 400}
junction_deviation: 0.02
tolerance: 0.02
pen:
  lift: z
  up: 5
  down: 0
  z: {speed: 15, acceleration: 300}
