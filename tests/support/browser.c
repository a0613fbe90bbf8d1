#include "support/browser.h"

#include <fcntl.h>
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

#include "support/scratch.h"
#include "support/test.h"

/* Chromium reads requests from the first and writes to the second. */
#define REQUEST_DESCRIPTOR 3
#define REPLY_DESCRIPTOR 4
#define PATIENCE_S 120

static void become_chromium(int requests, int replies, const char *folder)
{
    const int log = open("chromium.log", O_WRONLY | O_CREAT, 0600);
    const int moved[] = {fcntl(requests, F_DUPFD, 10), fcntl(replies, F_DUPFD, 10)};
    if (dup2(log, STDOUT_FILENO) >= 0 && dup2(log, STDERR_FILENO) >= 0 &&
        dup2(moved[0], REQUEST_DESCRIPTOR) >= 0 && dup2(moved[1], REPLY_DESCRIPTOR) >= 0) {
        /* It refuses to start as root with its sandbox on. */
        execlp("chromium", "chromium", "--headless", "--disable-gpu", "--disable-quic",
               "--no-first-run", "--disable-background-networking", "--disable-component-update",
               "--disable-sync", "--host-resolver-rules=MAP * ~NOTFOUND", "--window-size=1280,900",
               "--remote-debugging-pipe", scratch_format("--user-data-dir=%s/chromium", folder),
               geteuid() == 0 ? "--no-sandbox" : "about:blank", (char *)NULL);
    }
    _exit(127);
}

static const char *next_message(struct browser *browser)
{
    char *line = NULL;
    size_t capacity = 0;
    alarm(PATIENCE_S);
    const ssize_t length = getdelim(&line, &capacity, '\0', browser->replies);
    alarm(0);
    const char *message = length > 0 ? scratch_format("%s", line) : "";
    free(line);
    if (length <= 0) {
        fail_msg("Chromium has ended: %s", scratch_read("chromium.log", NULL));
    }
    browser->exceptions += strstr(message, "\"Runtime.exceptionThrown\"") != NULL;
    browser->loads += strstr(message, "\"Network.requestWillBeSent\"") != NULL &&
                      strstr(message, "\"type\":\"Document\"") == NULL;
    return message;
}

static void send_request(struct browser *browser, const char *method, const char *parameters)
{
    const char *session = browser->session[0] != '\0'
                              ? scratch_format(",\"sessionId\":\"%s\"", browser->session)
                              : "";
    assert_true(fprintf(browser->requests, "{\"id\":%d,\"method\":\"%s\",\"params\":%s%s}%c",
                        ++browser->last_id, method, parameters, session, '\0') > 0);
    assert_int_equal(fflush(browser->requests), 0);
}

const char *browser_call(struct browser *browser, const char *method, const char *parameters)
{
    send_request(browser, method, parameters);
    const char *opening = scratch_format("{\"id\":%d,", browser->last_id);
    const char *reply = next_message(browser);
    while (strncmp(reply, opening, strlen(opening)) != 0) {
        reply = next_message(browser);
    }
    if (strstr(reply, "\"error\":") != NULL || strstr(reply, "\"exceptionDetails\":") != NULL) {
        fail_msg("%s gives %s", parameters, reply);
    }
    return reply;
}

static const char *string_after(const char *json, const char *key)
{
    const char *start = strstr(json, scratch_format("\"%s\":\"", key));
    assert_non_null(start);
    start += strlen(key) + 4;
    return scratch_format("%.*s", (int)strcspn(start, "\""), start);
}

void browser_start(struct browser *browser)
{
    int requests[2];
    int replies[2];
    require_program("chromium");
    const char *folder = scratch_enter();
    assert_int_equal(pipe(requests), 0);
    assert_int_equal(pipe(replies), 0);
    (void)signal(SIGPIPE, SIG_IGN);
    *browser = (struct browser){.process = fork()};
    assert_true(browser->process >= 0);
    if (browser->process == 0) {
        close(requests[1]);
        close(replies[0]);
        become_chromium(requests[0], replies[1], folder);
    }
    close(requests[0]);
    close(replies[1]);
    browser->requests = fdopen(requests[1], "w");
    browser->replies = fdopen(replies[0], "r");
    const char *target = string_after(
        browser_call(browser, "Target.createTarget", "{\"url\":\"about:blank\"}"), "targetId");
    const char *attached =
        browser_call(browser, "Target.attachToTarget",
                     scratch_format("{\"targetId\":\"%s\",\"flatten\":true}", target));
    (void)snprintf(browser->session, sizeof browser->session, "%s",
                   string_after(attached, "sessionId"));
    browser_call(browser, "Runtime.enable", "{}");
    browser_call(browser, "Network.enable", "{}");
}

void browser_stop(struct browser *browser)
{
    if (browser->process > 0) {
        browser->session[0] = '\0';
        send_request(browser, "Browser.close", "{}");
        (void)fclose(browser->requests);
        (void)fclose(browser->replies);
        (void)waitpid(browser->process, NULL, 0);
        browser->process = 0;
    }
}

void browser_open(struct browser *browser, const char *name)
{
    /* The reply comes once the new document has replaced the old. */
    browser_call(browser, "Page.navigate",
                 scratch_format("{\"url\":\"file://%s/%s\"}", scratch_enter(), name));
    browser_evaluate(browser, "new Promise(done => document.readyState === 'complete' ? done(1) : "
                              "addEventListener('load', () => done(1)))");
}

double browser_evaluate(struct browser *browser, const char *script)
{
    const char *reply = browser_call(
        browser, "Runtime.evaluate",
        scratch_format(
            "{\"expression\":\"Promise.resolve(%s).then(Number)\",\"awaitPromise\":true}", script));
    return json_number(reply, "value");
}

void browser_press(struct browser *browser, const char *key)
{
    static const char *const types[] = {"keyDown", "keyUp"};
    for (size_t index = 0; index < 2; index++) {
        browser_call(browser, "Input.dispatchKeyEvent",
                     scratch_format("{\"type\":\"%s\",\"key\":\"%s\"}", types[index], key));
    }
}
