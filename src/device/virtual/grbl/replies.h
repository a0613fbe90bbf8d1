/* How each kind of virtual GRBL words its answers, messages and numbers. */
#ifndef DEVICE_VIRTUAL_GRBL_REPLIES_H
#define DEVICE_VIRTUAL_GRBL_REPLIES_H

#include "device/virtual/grbl/model.h"

/* A line in the making. Start with model_reply_start. What does not fit is dropped. */
struct grbl_model_reply {
    struct grbl_model *model;
    size_t length;
    char text[GRBL_MODEL_LINE_CAPACITY];
};

void model_reply_start(struct grbl_model_reply *reply, struct grbl_model *model, const char *text);
void model_reply_add(struct grbl_model_reply *reply, const char *text);

/* These add `label` first. Numbers keep their trailing zeros, and lengths heed $13. */
void model_reply_number(struct grbl_model_reply *reply, const char *label, double value,
                        int decimals);
void model_reply_bits(struct grbl_model_reply *reply, const char *label, unsigned bits, int count);
void model_reply_axes(struct grbl_model_reply *reply, const char *label, unsigned axes);
void model_reply_length(struct grbl_model_reply *reply, const char *label, double length_mm);
void model_reply_position(struct grbl_model_reply *reply, const char *label,
                          struct position position_mm);
void model_reply_rate(struct grbl_model_reply *reply, const char *label, double rate_mm_s);

/* Adds `end` and a line break. */
void model_reply_send(struct grbl_model_reply *reply, const char *end);

/* "ok" for 0. */
void grbl_model_answer(struct grbl_model *model, int error);
void grbl_model_tell(struct grbl_model *model, const char *message);
void grbl_model_tell_alarm(struct grbl_model *model, enum grbl_alarm alarm);

#endif
