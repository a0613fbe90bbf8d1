# The jerks are the vendor's for this size.
version: 1
extends: nextdraw-8511
description: NextDraw 1117
travel: [430, 297]
draw: {acceleration: 3262, jerk: 192800}
move: {acceleration: 5493, jerk: 182100}
