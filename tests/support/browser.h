/* Drives headless Chromium through its DevTools protocol, over pipes. */
#ifndef SUPPORT_BROWSER_H
#define SUPPORT_BROWSER_H

#include <stdio.h>
#include <sys/types.h>

struct browser {
    pid_t process;
    FILE *requests;
    FILE *replies;
    int last_id;
    char session[64];
    int exceptions; /* that the page has thrown and not caught */
    int loads;      /* of anything but the pages themselves */
};

/* Skips the test without Chromium. */
void browser_start(struct browser *browser);
void browser_stop(struct browser *browser);

/* Shows a file of the scratch folder, and waits until it has loaded. */
void browser_open(struct browser *browser, const char *name);

/* Returns the reply, as JSON. The test fails on an error. */
const char *browser_call(struct browser *browser, const char *method, const char *parameters);

/* The number or truth value of JavaScript that has no double quote or backslash. A promise is
 * waited for. */
double browser_evaluate(struct browser *browser, const char *script);

/* A key by its name in a KeyboardEvent: "t", " ", "ArrowLeft". */
void browser_press(struct browser *browser, const char *key);

#endif
