#!/usr/bin/python3
"""Stands in for LinuxCNC's screen and its operator: switches on, homes, runs one program, and says how it went."""

import os
import sys
import time
from collections.abc import Callable
from pathlib import Path

import hal
import linuxcnc

POLL = 0.005
# For any step but the program itself, in seconds of the wall clock.
PATIENCE = 120.0
# After an alarm the machine runs on for so many ticks, so that the axes come to rest.
BRAKING_TICKS = 300
COMPLETED, ALARM = 1, 2


class Stopped(Exception):
    """Why the program does not reach its end."""


class Attendant:
    def __init__(self) -> None:
        self.command, self.status, self.errors = linuxcnc.command(), linuxcnc.stat(), linuxcnc.error_channel()
        self.is_on = False

    def look(self) -> None:
        # An error is sent before the status that it causes, so in this order none is missed.
        self.status.poll()
        while message := self.errors.poll():
            kind, text = message
            if kind in (linuxcnc.NML_ERROR, linuxcnc.OPERATOR_ERROR):
                raise Stopped(" ".join(text.split()))
            print(text, flush=True)
        if hal.get_value("proveout.ended"):
            raise Stopped("the machine has ended the run")
        if self.is_on and self.status.task_state != linuxcnc.STATE_ON:
            self.is_on = False
            run_on()
            self.look()
            raise Stopped("the machine has been switched off")

    def until(self, what: str, holds: Callable[[], bool], patience: float = PATIENCE) -> None:
        start = time.monotonic()
        self.look()
        while not holds():
            if time.monotonic() - start > patience:
                raise Stopped(f"cannot {what} within {patience:g} s")
            time.sleep(POLL)
            self.look()

    def order(self, name: str, *arguments: object) -> None:
        getattr(self.command, name)(*arguments)
        self.until(f"give the command {name}", lambda: self.status.echo_serial_number >= self.command.serial)

    def is_idle(self) -> bool:
        status = self.status
        if status.interp_state == linuxcnc.INTERP_PAUSED and status.inpos:
            self.order("auto", linuxcnc.AUTO_RESUME)
        return bool(status.interp_state == linuxcnc.INTERP_IDLE and status.state != linuxcnc.RCS_EXEC)

    def set_up(self) -> None:
        status = self.status
        self.until("reach the machine", lambda: hal.get_value("proveout.ok"))
        self.order("state", linuxcnc.STATE_ESTOP_RESET)
        self.until("reset the emergency stop", lambda: status.task_state == linuxcnc.STATE_ESTOP_RESET)
        self.order("state", linuxcnc.STATE_ON)
        self.until("switch on", lambda: status.task_state == linuxcnc.STATE_ON)
        self.is_on = True
        self.order("home", -1)
        self.until("home", lambda: all(status.homed[: status.joints]) and status.inpos)
        print("homed", flush=True)
        self.order("mode", linuxcnc.MODE_MDI)
        self.order("mdi", "M61 Q1")
        self.until("name the first tool", lambda: self.is_idle() and status.tool_in_spindle == 1)

    def run(self, program: str) -> None:
        self.order("mode", linuxcnc.MODE_AUTO)
        self.order("program_open", program)
        self.until("open the program", lambda: self.is_idle() and self.status.file == program)
        hal.set_p("proveout.setting-up", "0")
        self.order("auto", linuxcnc.AUTO_RUN, 0)
        self.until("finish", self.is_idle, float("inf"))


def wait_for_machine(holds: Callable[[], bool]) -> None:
    start = time.monotonic()
    while not holds() and not hal.get_value("proveout.ended") and time.monotonic() - start < PATIENCE:
        time.sleep(POLL)


def run_on() -> None:
    end = hal.get_value("proveout.ticks") + BRAKING_TICKS
    wait_for_machine(lambda: hal.get_value("proveout.ticks") >= end)


def main() -> int:
    component = hal.component("attendant")
    component.ready()
    attendant, finish = Attendant(), COMPLETED
    try:
        attendant.set_up()
        attendant.run(os.environ["PROVEOUT_PROGRAM"])
    except (Stopped, linuxcnc.error) as why:
        print(f"alarm: {why}", file=sys.stderr, flush=True)
        Path(os.environ["PROVEOUT_ALARM_FILE"]).write_bytes(str(why).encode("ascii", "replace"))
        attendant.command.abort()
        run_on()
        finish = ALARM
    hal.set_p("proveout.finish", str(finish))
    wait_for_machine(lambda: False)
    return 0 if hal.get_value("proveout.completed") else 1


if __name__ == "__main__":
    sys.exit(main())
