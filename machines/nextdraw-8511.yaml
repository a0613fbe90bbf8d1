# The brushless pen servo is on pin 2. The homing switch is not used: park the carriage by hand.
# Unconfirmed: the speeds and accelerations, which are the AxiDraw's.
version: 1
extends: axidraw-v3
description: NextDraw 8511
travel: [300, 218]
pen: {servo: 2, up: 60, down: 40, up_delay: 45ms, down_delay: 47ms, lag: 20ms}
