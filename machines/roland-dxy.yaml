# For RD-GL mode with the expanded area, both chosen by the DIP switches. Its 0,0 is the
# corner of the sheet.
# Unconfirmed: the speeds and delays taken from hp7475a, and the size of the plotter's buffer.
version: 1
extends: hp7550a
description: Roland DXY flatbed, A3
travel: [420, 297]
