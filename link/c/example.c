/* The least that a controller does: it mills a slot from X30 to X70 at Y30, 1 mm deep.
 *
 *   cc -o example example.c
 *   proveout serve --machine mill --stock block:0,0,-20:100,60,0 --listen 127.0.0.1:7700 --once &
 *   ./example 127.0.0.1:7700
 */
#include <stdlib.h>

#include "proveout_udp.h"

static struct po_link machine;
static struct po_command command = {.flags = PO_ENABLE | PO_CLAMP, .drive = PO_POSITION, .gear = 1};
static double tip[3]; /* where tool 1 is in workpiece coordinates, with the axes at machine zero */

static void give_up(const char *why) {
    fprintf(stderr, "%s\n", why);
    exit(1);
}

static void stop_with(const char *alarm) {
    command.flags = PO_CLAMP, command.spindle = PO_STOP;
    for (int braking = 0; braking < 200 && po_tick(&machine, &command); braking++) {}
    po_goodbye(&machine, alarm);
    give_up(alarm);
}

/* What firmware would do in its servo interrupt. */
static void tick(void) {
    if (!po_tick(&machine, &command)) give_up(machine.why);
    if (machine.feedback.limits) stop_with("an axis is on a limit switch");
    if (machine.feedback.faults) stop_with("a drive reports a fault");
}

/* A straight line in so many ticks, which starts and ends softly. */
static void move(uint32_t line, double x, double y, double z, int ticks) {
    double to[3] = {x - tip[0], y - tip[1], z - tip[2]}, from[3];
    memcpy(from, command.position, sizeof from);
    command.line = line;
    for (int done = 1; done <= ticks; done++) {
        double t = (double)done / ticks, share = t * t * (3 - 2 * t);
        for (int axis = 0; axis < 3; axis++) command.position[axis] = from[axis] + (to[axis] - from[axis]) * share;
        tick();
    }
}

int main(int count, char **arguments) {
    static char description[2048];
    if (count != 2) give_up("usage: example HOST:PORT");
    if (!po_open(&machine, arguments[1], 10000) || !po_describe(&machine, description, sizeof description))
        give_up(machine.why);
    const char *tool = strstr(description, "\ntool.1.tip=");
    if (!strstr(description, "kind=mill") || !tool || sscanf(tool, "\ntool.1.tip=%lf %lf %lf", tip, tip + 1, tip + 2) != 3)
        give_up("the machine is not a mill");
    if (!po_hello(&machine, 0)) give_up(machine.why);

    command.spindle = PO_FORWARD, command.rpm = 6000;
    move(1, 30, 30, 2, 3000);
    if (!(machine.feedback.flags & PO_AT_SPEED)) stop_with("the spindle has not reached its speed");
    move(2, 30, 30, -1, 500);
    move(3, 70, 30, -1, 2000);
    move(4, 70, 30, 20, 500);

    int completed = po_goodbye(&machine, NULL);
    puts(machine.why);
    return !completed;
}
