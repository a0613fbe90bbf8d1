/* DXF files for tests, written with a space for each line end and ~ for a space. */
#ifndef SUPPORT_DXF_SAMPLE_H
#define SUPPORT_DXF_SAMPLE_H

#define SECTION(name, content) "0 SECTION 2 " name " " content " 0 ENDSEC "
#define BLOCK(name, content) "0 BLOCK 2 " name " " content " 0 ENDBLK "
#define IN_MM SECTION("HEADER", "9 $INSUNITS 70 4")

/* The text of the file. Like the next, it lives until the program ends. */
const char *dxf_text(const char *words, const char *line_end);

/* The words of a file with these sections and entities. */
const char *dxf_words(const char *sections, const char *entities);

#endif
