version: 1
extends: axidraw-v3
description: AxiDraw SE/A1
travel: [864, 594]
