#!/usr/bin/env python3
"""Measures the link on this computer: round trips a second in lockstep, and the ticks missed in a minute."""

import argparse
import json
import subprocess
import tempfile
from pathlib import Path
from typing import Any

SETUP = ["--machine", "mill", "--stock", "block:0,0,-20:100,60,0", "--tool", "1:endmill,diameter=10"]
# Seven slots of 80 mm at 10 mm/s, with the approach, take a minute.
SLOTS = "".join(f"X{10 if row % 2 else 90}\nY{12 + 6 * row}\n" for row in range(7))
PROGRAM = f"S6000 M3\nG0 X10 Y6\nZ1\nG1 Z-1 F650\n{SLOTS}G0 Z20\nM2\n"


def run(binary: str, program: Path, *flags: str) -> dict[str, Any]:
    words = [binary, "serve", *SETUP, *flags, "--once", "--json", "--wait", "30"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as server:
        assert server.stdout and server.stderr
        first = server.stderr.readline()
        if not first.startswith("listening on "):
            raise SystemExit(first)
        client = [binary, "run", str(program), "--control", "linuxcnc", "--link", first.split()[-1]]
        subprocess.run(client, stdout=subprocess.DEVNULL, check=False)
        result: dict[str, Any] = json.loads(server.stdout.read())
    return result


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", help="the proveout to measure")
    binary = parser.parse_args().binary
    with tempfile.TemporaryDirectory() as folder:
        program = Path(folder, "slots.ngc")
        program.write_text(PROGRAM)
        for name, address in (("UDP", "127.0.0.1:0"), ("pseudo-terminal", "pty")):
            result = run(binary, program, "--listen", address)
            rate = result["link"]["ticks"] / result["link"]["wall_time_s"]
            print(f"lockstep, {name}: {rate:.0f} round trips a second ({result['outcome']})", flush=True)
        result = run(binary, program, "--listen", "127.0.0.1:0", "--real-time")
        print(f"real time, UDP: {result['link']['ticks']} ticks ({result['outcome']})")
        for key, value in result["link"]["real_time"].items():
            print(f"  {key} {value}")


if __name__ == "__main__":
    main()
