/* The files of this folder, which the build turns into terminated strings. */
#ifndef SIM_PREVIEW_PAGE_PARTS_H
#define SIM_PREVIEW_PAGE_PARTS_H

extern const unsigned char page_html[];
extern const unsigned char page_css[];
extern const unsigned char plot_js[];
extern const unsigned char render_js[];
extern const unsigned char controls_js[];

#endif
