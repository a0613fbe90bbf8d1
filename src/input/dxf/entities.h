/* How a type of entity plugs into the DXF reader, and what those types share. */
#ifndef INPUT_DXF_ENTITIES_H
#define INPUT_DXF_ENTITIES_H

#include "input/dxf/document.h"
#include "input/dxf/remarks.h"
#include "input/import.h"

/* What is left for all of a drawing's dashes and hatch patterns. */
struct pattern_budget {
    double marks;
    int64_t work; /* in a region's units */
};

/* One entity on its way to the page. */
struct entity {
    const struct record *record; /* others always follow it, up to the EOF */
    const struct view *view;     /* of the world, or of the block that holds it */
    bool is_in_block;
    const struct dxf_document *document;
    const struct import_options *options;
    struct font_cache **fonts; /* created when first needed */
    struct remarks *remarks;
    struct paths *paths; /* empty at first, and checked by the caller */
    struct shape shape;
    struct paths *marks; /* likewise: its dashes or pattern, if the shape's role says so */
    struct pattern_budget *budget;
};

/* Adds the entity's strokes in page coordinates. What it cannot draw is a remark, not a failure. */
typedef bool entity_drawer(struct entity *entity, struct diagnostics *diagnostics);

entity_drawer dxf_draw_point, dxf_draw_line, dxf_draw_circle, dxf_draw_arc, dxf_draw_ellipse;
entity_drawer dxf_draw_light_polyline, dxf_draw_polyline, dxf_draw_solid, dxf_draw_face;
entity_drawer dxf_draw_spline, dxf_draw_hatch;
entity_drawer dxf_draw_text, dxf_draw_attribute, dxf_draw_attribute_definition, dxf_draw_mtext;

/* Maps the strokes and marks from the entity's own plane to the page. */
void entity_leave_plane(struct entity *entity, double elevation);

/* Adds the lines of a HATCH's pattern within the entity's strokes, which are in its own plane, or
 * says in a remark why it cannot. False without memory. */
bool dxf_add_pattern(struct entity *entity);

/* Builds a stroke from vertices, each with the bulge of the piece that starts there: the tangent of
 * a quarter of its arc's angle, and positive for anticlockwise. Start with {paths}. */
struct bulge_chain {
    struct paths *paths;
    bool has_started;
    double bulge;
};

void bulge_chain_add(struct bulge_chain *chain, struct point vertex, double bulge);
void bulge_chain_close(struct bulge_chain *chain);

/* Adds every vertex among a record's groups, with the bulge that follows it. */
void bulge_chain_add_all(struct bulge_chain *chain, const struct record *record);

/* The anticlockwise angle from start to end: above 0 and at most 360, or 0 if they are equal. */
double dxf_sweep_degrees(double start_degrees, double end_degrees);

/* A SPLINE's groups, or those of a spline in a HATCH, which has other codes for two things. */
struct spline_source {
    struct record groups;
    int degree_code;
    int weight_code;
    bool is_closed;
};

/* Adds the spline as seen through `view`. False without memory. */
bool dxf_add_spline(struct entity *entity, const struct spline_source *source,
                    const struct view *view, struct paths *paths);

#endif
