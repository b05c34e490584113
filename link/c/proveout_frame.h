/* The frames of proveout's link, version 1, as docs/link.md specifies them.
 * C99 with no heap and no system calls, so it fits into firmware. Doubles have to be IEEE 754 binary64. */
#ifndef PROVEOUT_FRAME_H
#define PROVEOUT_FRAME_H

#include <stddef.h>
#include <stdint.h>
#include <string.h>

enum { PO_VERSION = 1, PO_HEADER = 14, PO_MAX_PAYLOAD = 1024, PO_MAX_FRAME = PO_HEADER + PO_MAX_PAYLOAD + 4 };
enum { PO_AXES = 6, PO_COMMAND_SIZE = 133, PO_FEEDBACK_SIZE = 87, PO_WELCOME_SIZE = 5 + PO_FEEDBACK_SIZE };

enum po_kind {
    PO_ASK = 1, PO_PAGE, PO_HELLO, PO_WELCOME, PO_COMMAND, PO_FEEDBACK, PO_GOODBYE, PO_REPORT, PO_CLOSE, PO_REFUSAL
};
enum po_output {
    PO_ENABLE = 1, PO_RAPID = 2, PO_SYNCHRONISED = 4, PO_ORIENT = 8, PO_CLAMP = 16, PO_TAILSTOCK = 32,
    PO_COOLANT = 64, PO_LUBRICATION = 128, PO_SETTING_UP = 256
};
enum po_input {
    PO_AT_SPEED = 1, PO_STOPPED = 2, PO_ORIENTED = 4, PO_TOOL_LOCKED = 8, PO_CHANGER_DONE = 16, PO_CLAMPED = 32,
    PO_RELEASED = 64, PO_TAILSTOCK_FORWARD = 128, PO_TAILSTOCK_BACK = 256, PO_COOLANT_FLOWING = 512,
    PO_POWER_LOST = 1024, PO_PROBE = 2048, PO_INDEX = 4096
};
enum po_drive { PO_BOTH, PO_POSITION, PO_VELOCITY };
enum po_spindle { PO_STOP, PO_FORWARD, PO_REVERSE };
enum po_turret { PO_TURRET_OFF, PO_TURRET_SEARCH, PO_TURRET_LOCK };

struct po_frame {
    uint8_t kind;
    uint32_t session, sequence;
    size_t length;
    uint8_t payload[PO_MAX_PAYLOAD];
};

struct po_command {
    uint16_t flags;
    uint8_t drive, spindle, gear, turret, pocket;
    uint32_t line;
    uint16_t file;
    double rpm;
    uint8_t outputs[16];
    double position[PO_AXES], velocity[PO_AXES];
};

struct po_feedback {
    uint16_t flags;
    uint8_t limits, homes, faults; /* a bit for each axis */
    uint8_t gear, station;
    int64_t spindle_counts, index_counts;
    uint8_t inputs[16];
    int64_t counts[PO_AXES];
};

static inline void po_put(uint8_t *to, uint64_t value, int bytes) {
    for (int i = 0; i < bytes; i++) to[i] = (uint8_t)(value >> 8 * i);
}

static inline uint64_t po_get(const uint8_t *from, int bytes) {
    uint64_t value = 0;
    while (bytes--) value = value << 8 | from[bytes];
    return value;
}

static inline void po_put_double(uint8_t *to, double value) {
    uint64_t bits;
    memcpy(&bits, &value, 8);
    po_put(to, bits, 8);
}

static inline uint32_t po_crc(const uint8_t *bytes, size_t length) {
    uint32_t crc = 0xffffffff;
    while (length--) {
        crc ^= *bytes++;
        for (int bit = 0; bit < 8; bit++) crc = crc >> 1 ^ (crc & 1 ? 0xedb88320 : 0);
    }
    return ~crc;
}

/* Returns the number of bytes written, at most PO_MAX_FRAME. */
static inline size_t po_encode(const struct po_frame *frame, uint8_t *to) {
    size_t end = PO_HEADER + frame->length;
    to[0] = 'P', to[1] = 'O', to[2] = PO_VERSION, to[3] = frame->kind;
    po_put(to + 4, frame->session, 4);
    po_put(to + 8, frame->sequence, 4);
    po_put(to + 12, frame->length, 2);
    memcpy(to + PO_HEADER, frame->payload, frame->length);
    po_put(to + end, po_crc(to, end), 4);
    return end + 4;
}

/* Returns whether the bytes are a sound frame. */
static inline int po_decode(const uint8_t *from, size_t size, struct po_frame *frame) {
    if (size < PO_HEADER + 4 || size > PO_MAX_FRAME || po_get(from + 12, 2) != size - PO_HEADER - 4) return 0;
    if (from[0] != 'P' || from[1] != 'O' || from[2] != PO_VERSION) return 0;
    if (po_get(from + size - 4, 4) != po_crc(from, size - 4)) return 0;
    frame->kind = from[3];
    frame->session = (uint32_t)po_get(from + 4, 4);
    frame->sequence = (uint32_t)po_get(from + 8, 4);
    frame->length = size - PO_HEADER - 4;
    memcpy(frame->payload, from + PO_HEADER, frame->length);
    return 1;
}

static inline void po_put_command(uint8_t *to, const struct po_command *command) {
    po_put(to, command->flags, 2);
    to[2] = command->drive, to[3] = command->spindle, to[4] = command->gear;
    to[5] = command->turret, to[6] = command->pocket;
    po_put(to + 7, command->line, 4);
    po_put(to + 11, command->file, 2);
    po_put_double(to + 13, command->rpm);
    memcpy(to + 21, command->outputs, 16);
    for (int axis = 0; axis < PO_AXES; axis++) {
        po_put_double(to + 37 + 16 * axis, command->position[axis]);
        po_put_double(to + 45 + 16 * axis, command->velocity[axis]);
    }
}

static inline void po_get_feedback(const uint8_t *from, struct po_feedback *feedback) {
    feedback->flags = (uint16_t)po_get(from, 2);
    feedback->limits = from[2], feedback->homes = from[3], feedback->faults = from[4];
    feedback->gear = from[5], feedback->station = from[6];
    feedback->spindle_counts = (int64_t)po_get(from + 7, 8);
    feedback->index_counts = (int64_t)po_get(from + 15, 8);
    memcpy(feedback->inputs, from + 23, 16);
    for (int axis = 0; axis < PO_AXES; axis++) feedback->counts[axis] = (int64_t)po_get(from + 39 + 8 * axis, 8);
}

#endif
