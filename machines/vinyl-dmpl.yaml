# For cutters that take DM/PL, such as Summa's. inkstep asks for units of 0.025 mm, with ECN.
# Unconfirmed: all of it, as for vinyl-hpgl. Cut a 100 mm square to check steps_per_mm, since not
# every cutter heeds ECN.
version: 1
extends: vinyl-hpgl
description: Vinyl cutter that takes DM/PL and never answers
controller: dmpl
