#include "inkstep.h"

const char *inkstep_status_text(inkstep_status status)
{
    switch (status) {
    case INKSTEP_OK:
        return "no error";
    case INKSTEP_STOPPED:
        return "stopped by the sink";
    case INKSTEP_INVALID_ARGUMENT:
        return "an argument is missing, not finite or otherwise invalid";
    case INKSTEP_OUT_OF_RANGE:
        return "a coordinate is beyond 2^24 steps";
    case INKSTEP_POLE:
        return "the weights send the curve to infinity";
    case INKSTEP_OUT_OF_MEMORY:
        return "out of memory";
    case INKSTEP_INSEPARABLE:
        return "two branches of the curve lie on top of each other";
    }
    return "unknown status";
}
