component proveout "A machine that proveout serves, in lockstep with the servo thread";
description """
Each period sends one command and waits for its feedback, so a busy computer slows the run and does not change it.
It blocks on a socket, and so is for LinuxCNC's uspace build only. Axes are numbered X 0, Y 1, Z 2.
""";

pin in bit enable;
pin in float position_cmd#[3];
pin in float velocity_cmd#[3];
pin in s32 motion_type;
pin in s32 program_line;
pin in bit spindle_forward;
pin in bit spindle_reverse;
pin in float spindle_rpm;
pin in bit coolant;
pin in bit tool_change;
pin in s32 tool_pocket;
pin in bit setting_up = 1 "The cycle's clock starts when this goes off";
pin in u32 finish "1 ends the run as completed, and 2 with the alarm whose text is in the alarm file";

pin out float position_fb#[3];
pin out bit limit#[3];
pin out bit home#[3];
pin out bit fault#[3];
pin out bit spindle_at_speed;
pin out float spindle_revs;
pin out float spindle_rps;
pin io bit index_enable;
pin out bit tool_changed;
pin out bit probe;
pin out bit ok "For the emergency stop chain";
pin out u32 ticks;
pin out bit ended "The run has ended, or the machine is lost";
pin out bit completed "The machine has called the run completed";

param rw float counts_per_mm#[3] = 1;
param rw float counts_per_turn = 1;
param rw bit has_turret "A turret changes the tools, and not a changer";

include "proveout_udp.h";
function _;
option singleton yes;
license "MIT";
;;

static char *address = "";
RTAPI_MP_STRING(address, "HOST:PORT of the machine");
static char *alarm_file = "";
RTAPI_MP_STRING(alarm_file, "HAL has no strings, so an alarm's text comes in this file");

enum { PATIENCE_MS = 30000, TOOL_CHANGE_TICKS = 15000, TURRET_PAUSE_TICKS = 30, TRAVERSE = 1, SPEED_WINDOW = 16 };

static struct po_link machine;
static const char *trouble;

/* One scan of the tool change. Returns whether the tool is in place. */
static int change_tool(struct po_command *command, int by_turret, int pocket, int requested) {
    static int elapsed, found_at;
    const struct po_feedback *sensors = &machine.feedback;
    if (!requested) return elapsed = found_at = 0;
    if (sensors->station == pocket && sensors->flags & PO_TOOL_LOCKED) return 1;
    if (++elapsed > TOOL_CHANGE_TICKS) {
        trouble = "the tool change has not finished in time";
        return 0;
    }
    if (!found_at && (by_turret ? sensors->station == pocket : sensors->flags & PO_CHANGER_DONE)) found_at = elapsed;
    if (by_turret) {
        int settled = elapsed > found_at + TURRET_PAUSE_TICKS;
        command->turret = !found_at ? PO_TURRET_SEARCH : settled ? PO_TURRET_LOCK : PO_TURRET_OFF;
    } else {
        /* The changer itself waits until the spindle is oriented, at the change height. */
        command->flags |= PO_ORIENT;
        command->pocket = found_at ? 0 : pocket;
    }
    return 0;
}

static void say_goodbye(int with_alarm) {
    char text[512] = "LinuxCNC has stopped";
    FILE *file = with_alarm ? fopen(alarm_file, "r") : NULL;
    if (file) {
        text[fread(text, 1, sizeof text - 1, file)] = 0;
        fclose(file);
    }
    po_goodbye(&machine, trouble ? trouble : with_alarm ? text : NULL);
}

FUNCTION(_) {
    static int64_t history[SPEED_WINDOW], index_counts;
    static int connected;
    const struct po_feedback *sensors = &machine.feedback;
    struct po_command command = {.drive = PO_BOTH, .gear = 1, .line = program_line, .rpm = spindle_rpm};
    if (ended) return;

    command.flags = PO_CLAMP | (enable ? PO_ENABLE : 0) | (motion_type == TRAVERSE ? PO_RAPID : 0) |
                    (coolant ? PO_COOLANT : 0) | (setting_up ? PO_SETTING_UP : 0);
    command.spindle = spindle_forward ? PO_FORWARD : spindle_reverse ? PO_REVERSE : PO_STOP;
    for (int axis = 0; axis < 3; axis++) {
        command.position[axis] = position_cmd(axis);
        command.velocity[axis] = velocity_cmd(axis);
    }
    tool_changed = change_tool(&command, has_turret, tool_pocket, tool_change);

    if (!connected) connected = po_open(&machine, address, PATIENCE_MS) && po_hello(&machine, 1);
    if (connected && finish) say_goodbye(finish != 1);
    if (!connected || finish || !po_tick(&machine, &command)) {
        fprintf(stderr, "proveout: %s\n", machine.why);
        completed = machine.clean;
        ok = 0;
        ended = 1;
        return;
    }

    for (int axis = 0; axis < 3; axis++) {
        position_fb(axis) = sensors->counts[axis] / counts_per_mm(axis);
        limit(axis) = sensors->limits >> axis & 1;
        home(axis) = sensors->homes >> axis & 1;
        fault(axis) = sensors->faults >> axis & 1;
    }
    if (index_enable && sensors->flags & PO_INDEX) {
        index_counts = sensors->index_counts;
        index_enable = 0;
    }
    int64_t *earlier = &history[ticks % SPEED_WINDOW];
    spindle_revs = (sensors->spindle_counts - index_counts) / counts_per_turn;
    spindle_rps = (sensors->spindle_counts - *earlier) / counts_per_turn / (SPEED_WINDOW * fperiod);
    *earlier = sensors->spindle_counts;
    spindle_at_speed = (sensors->flags & PO_AT_SPEED) != 0;
    probe = (sensors->flags & PO_PROBE) != 0;
    if (sensors->flags & PO_POWER_LOST) trouble = "the mains power is lost";
    if (command.spindle != PO_STOP && !(sensors->flags & PO_CLAMPED)) trouble = "the work has lost its grip";
    ok = !trouble;
    ticks++;
}
