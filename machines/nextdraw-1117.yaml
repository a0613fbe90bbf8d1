# Unconfirmed: the speeds and accelerations, which are the AxiDraw's.
version: 1
extends: nextdraw-8511
description: NextDraw 1117
travel: [430, 297]
