version: 1
extends: axidraw-v3
description: AxiDraw V3/A3 and SE/A3
travel: [430, 297]
