/* How a virtual EBB reads packets as lines, and when it answers them. */
#include "device/virtual/ebb/model.h"

static void send_reply(struct ebb_model *model)
{
    struct ebb_parser *parser = &model->parser;
    if (parser->late_error != NULL) {
        ebb_model_say(model, "!%s\r\n", parser->late_error);
    }
    usb_send(&model->usb, parser->reply, parser->reply_length);
    parser->reply_length = 0;
    parser->late_error = NULL;
}

/* A line end straight after another is ignored, but the very first ends an empty command. */
static void take_byte(struct ebb_model *model, uint8_t byte)
{
    struct ebb_parser *parser = &model->parser;
    if ((byte == '\r' || byte == '\n') && !parser->is_after_line_end) {
        parser->line[parser->line_length] = '\0';
        parser->line_length = 0;
        parser->is_after_line_end = parser->has_line = true;
        parser->ready_s = model->device.now_s + ebb_model_parsing_s(model, parser->line);
    } else if (byte >= ' ' && parser->line_length < EBB_LONGEST_LINE) {
        parser->line[parser->line_length++] = (char)byte;
        parser->is_after_line_end = false;
    }
}

/* Firmware 2 answers a whole packet at once, and firmware 3 each command. */
void ebb_model_parse(struct ebb_model *model)
{
    struct ebb_parser *parser = &model->parser;
    for (const struct usb_packet *packet = usb_peek(&model->usb); packet != NULL;
         packet = usb_peek(&model->usb)) {
        if (parser->has_line) {
            if (model->device.now_s < parser->ready_s || !ebb_model_command(model, parser->line)) {
                return;
            }
            parser->has_line = false;
            if (!model->variant->is_firmware_2) {
                send_reply(model);
            }
        } else if (parser->packet_index < packet->length) {
            take_byte(model, packet->bytes[parser->packet_index++]);
        } else {
            send_reply(model);
            usb_take(&model->usb);
            parser->packet_index = 0;
        }
    }
}
