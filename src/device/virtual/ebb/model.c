/* What commands and the motion queue both do to the state. */
#include "device/virtual/ebb/model.h"

#include <stdarg.h>
#include <stdio.h>

void ebb_model_say(struct ebb_model *model, const char *format, ...)
{
    struct ebb_parser *parser = &model->parser;
    const size_t room = sizeof parser->reply - parser->reply_length;
    va_list arguments;
    va_start(arguments, format);
    const int length = vsnprintf(parser->reply + parser->reply_length, room, format, arguments);
    va_end(arguments);
    parser->reply_length += length > 0 && (size_t)length < room ? (size_t)length : 0;
}

bool ebb_model_is_stepping(const struct ebb_model *model)
{
    return model->axes[0].steps_left > 0 || model->axes[1].steps_left > 0;
}

void ebb_model_execute(struct ebb_model *model, const struct ebb_order *order)
{
    struct ebb_mechanics *mechanics = &model->mechanics;
    if (order->kind == ORDER_MOVE) {
        for (int axis = 0; axis < EBB_AXES; axis++) {
            ebb_axis_start(&model->axes[axis], order->moves[axis]);
        }
        if (model->powers_on_moves && ebb_model_is_stepping(model)) {
            mechanics->is_enabled[0] = mechanics->is_enabled[1] = true;
        }
    } else if (order->kind == ORDER_PEN) {
        model->pen_is_up = order->is_up;
        ebb_mechanics_set_servo(mechanics, order->pin, order->servo_position);
    } else {
        if (order->mode != 0) {
            mechanics->microsteps = EBB_FINEST_MICROSTEPS >> (order->mode - 1);
        }
        for (int axis = 0; axis < EBB_AXES; axis++) {
            mechanics->is_enabled[axis] = axis == 0 ? order->mode != 0 : order->enables_second;
            model->counters[axis] = 0;
            model->axes[axis].accumulator = 0;
        }
        model->limit_was_hit = false;
    }
}

void ebb_model_halt(struct ebb_model *model)
{
    model->fifo_count = 0;
    model->is_executing = false;
    model->wait_ticks = 0;
    model->axes[0].steps_left = model->axes[1].steps_left = 0;
    ebb_mechanics_settle(&model->mechanics);
}
