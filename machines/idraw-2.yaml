# The DrawCore board speaks GRBL, and its Z grows downward. Seen with the short side across, its
# home is the top left corner, X rises to the right, and Y falls from 0 to -430 down the page.
# Park the carriage at home before switching on, and check with "inkstep jog" before plotting.
# To start from the bottom left corner instead, extend this with "origin: bottom-left".
# Read in the vendor's drawcore_motion.py 2.20: the directions. Read in owners' programs and in an
# account of the vendor's: the home corner, which is not where the vendor's software starts a plot.
# Unconfirmed: the travel (this is the A3 model), the steps, the speeds, whether every model has
# homing switches, and arcs, on which owners' reports differ.
version: 1
extends: grbl
description: iDraw 2.0 or iDraw H, A3, with a DrawCore board
travel: [297, 430]
origin: top-left
reverse: y
arcs: false
pen: {up: 0.5, down: 5, z: {speed: 5000mm/min}}
