#include "picture/trace/chain.h"

static double link_length(const struct point_chain *chain, long index)
{
    return point_distance(point_chain_at(chain, index)->at, point_chain_at(chain, index + 1)->at);
}

/* Leaves out the point at `last`. */
static void resample_run(const struct point_chain *chain, long first, long last, double step,
                         struct point_chain *even)
{
    double length = 0;
    for (long index = first; index < last; index++) {
        length += link_length(chain, index);
    }
    const size_t count = (size_t)ceil(length / step);
    double passed = 0;
    long index = first;
    for (size_t made = 0; made < count; made++) {
        const double wanted = length * (double)made / (double)count;
        while (index + 1 < last && passed + link_length(chain, index) <= wanted) {
            passed += link_length(chain, index++);
        }
        const double link = link_length(chain, index);
        point_chain_add(even,
                        point_between(point_chain_at(chain, index)->at,
                                      point_chain_at(chain, index + 1)->at,
                                      link > 0 ? (wanted - passed) / link : 0),
                        made == 0 && point_chain_at(chain, first)->is_corner);
    }
}

void point_chain_resample(const struct point_chain *chain, double step, struct point_chain *even)
{
    const long end = (long)chain->count - (chain->is_closed ? 0 : 1);
    even->count = 0;
    even->is_closed = chain->is_closed;
    for (long first = 0, last = 1; last <= end; last++) {
        if (last == end || point_chain_at(chain, last)->is_corner) {
            resample_run(chain, first, last, step, even);
            first = last;
        }
    }
    if (!chain->is_closed || even->count == 0) {
        point_chain_add(even, ARRAY_LAST(chain).at, true);
    }
}
