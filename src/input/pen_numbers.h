/* Pens from the names of an imported drawing's layers. */
#ifndef INPUT_PEN_NUMBERS_H
#define INPUT_PEN_NUMBERS_H

#include "model/drawing.h"

/* Gives each layer the pen that its name states, and the others pens that are left over. A name
 * that starts with "!" asks for a pause, as in the AxiDraw's software. */
void pens_from_names(struct drawing *drawing, struct place file, struct diagnostics *diagnostics);

#endif
