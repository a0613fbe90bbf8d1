/* Gathers lines from the buffer. */
#include "base/ascii.h"
#include "device/virtual/grbl/model.h"

enum {
    FIRST_BYTE_BEYOND_ASCII = 0x80
};

static void take_character(const struct grbl_model *model, struct grbl_line *line, char character)
{
    const bool keeps_slashes = !model_is_avr(model) && line->words[0] == '$';
    if (line->text_length < GRBL_MODEL_LINE_CAPACITY - 1) {
        line->text[line->text_length++] = character;
    }
    if (line->comment != '\0') {
        line->comment = (char)(line->comment == '(' && character == ')' ? '\0' : line->comment);
    } else if (character == '(' || character == ';') {
        line->comment = character;
    } else if ((uint8_t)character > ' ' && (character != '/' || keeps_slashes) &&
               line->words_length < GRBL_MODEL_LINE_CAPACITY - 1) {
        line->words[line->words_length++] = to_upper(character);
        line->has_stray_byte |= (uint8_t)character >= FIRST_BYTE_BEYOND_ASCII;
    }
}

bool grbl_model_gather_line(struct grbl_model *model)
{
    struct grbl_run *run = &model->run;
    while (run->buffer_count > 0) {
        const uint8_t byte = model->buffer[model->buffer_first];
        model->buffer_first = (model->buffer_first + 1) % GRBL_MODEL_LARGEST_BUFFER;
        run->buffer_count--;
        const bool is_joined =
            model_is(model, FAMILY_HAL) && byte == '\n' && run->previous_byte == '\r';
        run->previous_byte = byte;
        if (byte != '\n' && byte != '\r') {
            take_character(model, &run->line, (char)byte);
        } else if (!is_joined) {
            run->line.text[run->line.text_length] = run->line.words[run->line.words_length] = '\0';
            return true;
        }
    }
    return false;
}
