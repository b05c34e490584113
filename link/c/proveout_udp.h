/* The controller's end of proveout's link, over POSIX sockets. Each function returns 0 if it fails, and `why` then
 * tells the reason. To port it, replace po_open, po_send and po_receive. */
#ifndef PROVEOUT_UDP_H
#define PROVEOUT_UDP_H

#include <netdb.h>
#include <poll.h>
#include <stdio.h>
#include <sys/socket.h>
#include <time.h>
#include <unistd.h>

#include "proveout_frame.h"

enum { PO_RESEND_MS = 20 };

struct po_link {
    int socket;
    int patience_ms;
    uint32_t session, tick; /* the tick that the feedback follows */
    int over, clean;        /* the machine has sent its report, and that is one of a completed run */
    struct po_feedback feedback;
    struct po_frame request, answer;
    char why[PO_MAX_PAYLOAD + 64];
};

static inline int po_fail(struct po_link *link, const char *why, const void *detail, size_t length) {
    snprintf(link->why, sizeof link->why, "%s%.*s", why, (int)length, (const char *)detail);
    return 0;
}

static inline int64_t po_milliseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (int64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

/* `address` is HOST:PORT, of IPv4. */
static inline int po_open(struct po_link *link, const char *address, int patience_ms) {
    struct addrinfo wanted = {.ai_family = AF_INET, .ai_socktype = SOCK_DGRAM}, *found;
    char host[256], port[6];
    memset(link, 0, sizeof *link);
    link->patience_ms = patience_ms;
    link->session = (uint32_t)po_milliseconds() ^ (uint32_t)getpid() << 16;
    if (sscanf(address, "%255[^:]:%5s", host, port) != 2 || getaddrinfo(host, port, &wanted, &found) != 0)
        return po_fail(link, "this is no HOST:PORT: ", address, strlen(address));
    link->socket = socket(AF_INET, SOCK_DGRAM, 0);
    int connected = link->socket >= 0 && connect(link->socket, found->ai_addr, found->ai_addrlen) == 0;
    freeaddrinfo(found);
    return connected || po_fail(link, "cannot open a socket to ", address, strlen(address));
}

static inline void po_send(struct po_link *link, uint8_t kind, uint32_t sequence, size_t length) {
    uint8_t bytes[PO_MAX_FRAME];
    struct po_frame *request = &link->request;
    request->kind = kind, request->session = link->session, request->sequence = sequence, request->length = length;
    (void)send(link->socket, bytes, po_encode(request, bytes), 0);
}

static inline int po_receive(struct po_link *link) {
    uint8_t bytes[PO_MAX_FRAME + 1];
    struct pollfd port = {.fd = link->socket, .events = POLLIN};
    ssize_t size = poll(&port, 1, PO_RESEND_MS) > 0 ? recv(link->socket, bytes, sizeof bytes, MSG_DONTWAIT) : 0;
    return size > 0 && po_decode(bytes, (size_t)size, &link->answer) && link->answer.session == link->session;
}

/* Sends `length` bytes of the request's payload, again and again, until the answer to that kind of frame comes. */
static inline int po_request(struct po_link *link, uint8_t kind, uint32_t sequence, size_t length, size_t least) {
    const struct po_frame *answer = &link->answer;
    for (int tries = link->patience_ms / PO_RESEND_MS; tries >= 0; tries--) {
        po_send(link, kind, sequence, length);
        for (int64_t sent = po_milliseconds(); po_milliseconds() - sent < PO_RESEND_MS;) {
            if (!po_receive(link)) continue;
            if (answer->kind == PO_REFUSAL) return po_fail(link, "refused: ", answer->payload, answer->length);
            if (answer->kind == PO_REPORT && answer->length > 0) {
                link->over = 1, link->clean = answer->payload[0];
                po_send(link, PO_CLOSE, 0, 0);
                return po_fail(link, "the machine reports ", answer->payload + 1, answer->length - 1);
            }
            if (answer->kind == kind + 1 && answer->sequence >= sequence && answer->length >= least) return 1;
        }
    }
    return po_fail(link, "the machine does not answer", "", 0);
}

/* As much of the description as fits into `size` bytes, as a string. */
static inline int po_describe(struct po_link *link, char *text, size_t size) {
    size_t have = 0, count;
    do {
        if (!po_request(link, PO_ASK, (uint32_t)have, 0, 4)) return 0;
        count = link->answer.length - 4 < size - 1 - have ? link->answer.length - 4 : size - 1 - have;
        memcpy(text + have, link->answer.payload + 4, count);
        have += count;
    } while (count > 0 && have < po_get(link->answer.payload, 4));
    text[have] = 0;
    return 1;
}

static inline int po_hello(struct po_link *link, int flags_rapids) {
    link->request.payload[0] = flags_rapids != 0;
    if (!po_request(link, PO_HELLO, 0, 1, PO_WELCOME_SIZE)) return 0;
    po_get_feedback(link->answer.payload + 5, &link->feedback);
    return 1;
}

/* One tick: sends the command, and waits for the feedback that follows it. */
static inline int po_tick(struct po_link *link, const struct po_command *command) {
    po_put_command(link->request.payload, command);
    if (!po_request(link, PO_COMMAND, link->tick + 1, PO_COMMAND_SIZE, PO_FEEDBACK_SIZE)) return 0;
    link->tick = link->answer.sequence;
    po_get_feedback(link->answer.payload, &link->feedback);
    return 1;
}

/* Ends the run, with an alarm's text or NULL. Returns whether the machine calls it completed. */
static inline int po_goodbye(struct po_link *link, const char *alarm) {
    size_t length = alarm ? strnlen(alarm, PO_MAX_PAYLOAD - 5) : 0;
    link->request.payload[0] = alarm != NULL;
    po_put(link->request.payload + 1, 0, 4);
    memcpy(link->request.payload + 5, alarm ? alarm : "", length);
    po_request(link, PO_GOODBYE, link->tick + 1, 5 + length, 1);
    return link->over && link->clean;
}

#endif
