#!/usr/bin/python3
"""Runs a program on LinuxCNC, which drives a machine that `proveout serve` holds.

LinuxCNC has one lock file, fixed keys for its shared memory and one folder of components, and it ends its processes
by name. So it is given namespaces of its own: any number can run at once, nothing is installed, a LinuxCNC that is
already running is left alone, and when this process ends, however it ends, nothing stays behind.
"""

import argparse
import os
import re
import shutil
import subprocess
import sys
from collections.abc import Iterable
from pathlib import Path
from threading import Thread

sys.dont_write_bytecode = True

import configure  # noqa: E402
import description  # noqa: E402

HERE = Path(__file__).resolve().parent
MODULES = Path("/usr/lib/linuxcnc/modules")
WORK = Path("/tmp/proveout")
# LinuxCNC refuses to run as root, so whoever starts it is this user within.
USER = "1000"
UNSHARE = ["unshare", "--user", "--map-user", USER, "--map-group", USER, "--keep-caps"]
UNSHARE += ["--mount", "--ipc", "--pid", "--mount-proc", "--kill-child"]
PACKAGES = {
    "linuxcnc": "linuxcnc-uspace",
    "halcompile": "linuxcnc-uspace-dev",
    "gcc": "gcc",
    "make": "make",
    "unshare": "util-linux",
}
PATIENCE = 10.0
# What LinuxCNC says of the port that it is not given, of a busy computer, and of logs that vanish with the namespace.
NOISE = re.compile(
    r"libnml.*CMS_SERVER|task: (main loop took|\d+ cycles)|Note: Using POSIX|LinuxCNC terminated with an error"
    r"|\s+/tmp/proveout/linuxcnc_\w+\.txt$|and$|as well as in the output"
)


def call(*words: str | Path, folder: Path | None = None) -> None:
    done = subprocess.run(words, cwd=folder, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        raise OSError(f"{words[0]} fails: {done.stderr.strip()}")


def check() -> None:
    for program, package in PACKAGES.items():
        if not shutil.which(program):
            raise OSError(f"{program} is not installed: it comes with {package}")
    call(*UNSHARE, "mount", "-t", "tmpfs", "none", "/tmp")


def gather(program: Path, address: str) -> dict[str, bytes]:
    """All that LinuxCNC needs, by its path in the folder that it will run in."""
    files = {f"programs/{path.name}": path.read_bytes() for path in (program, *program.parent.glob("*.ngc"))}
    files |= {f"modules/{path.name}": path.read_bytes() for path in (HERE / "proveout.comp", *HERE.glob("../c/*.h"))}
    files["bin/attendant.py"] = (HERE / "attendant.py").read_bytes()
    try:
        texts = configure.files(description.fetch(address, PATIENCE), address, WORK / "alarm")
    except KeyError as key:
        raise OSError(f"{address}: the machine's description has no {key}") from key
    except (OSError, ValueError) as why:
        raise OSError(f"{address}: {why}") from why
    return files | {name: text.encode() for name, text in texts.items()}


def pass_on(lines: Iterable[str]) -> None:
    for line in lines:
        if not NOISE.match(line):
            print(line, end="", flush=True)


def run_linuxcnc() -> int:
    words = ["linuxcnc", "-r", str(WORK / "machine.ini")]
    pipe, joined = subprocess.PIPE, subprocess.STDOUT
    process = subprocess.Popen(words, cwd=WORK, stdin=subprocess.DEVNULL, stdout=pipe, stderr=joined, errors="replace")
    # A daemon that it leaves behind keeps the pipe open, so the pipe's end is not waited for.
    reader = Thread(target=pass_on, args=[process.stdout], daemon=True)
    reader.start()
    status = process.wait()
    reader.join(1.0)
    return status if status in (0, 1) else 2


def run_within(program: Path, address: str) -> int:
    # They are read first, because they may lie under the /tmp that is about to be covered.
    files = gather(program, address)
    call("mount", "-t", "tmpfs", "none", "/tmp")
    shutil.copytree(MODULES, WORK / "modules", symlinks=True)
    for name, data in files.items():
        (WORK / name).parent.mkdir(exist_ok=True)
        (WORK / name).write_bytes(data)
    (WORK / "bin/attendant.py").chmod(0o755)
    os.environ.update(HOME=str(WORK), TMPDIR="/tmp", PATH="/usr/bin:/bin:/usr/sbin:/sbin", LC_ALL="C.UTF-8", DISPLAY="")
    os.environ.update(PROVEOUT_PROGRAM=str(WORK / "programs" / program.name), PROVEOUT_ALARM_FILE=str(WORK / "alarm"))
    call("halcompile", "--compile", "proveout.comp", folder=WORK / "modules")
    call("mount", "--bind", WORK / "modules", MODULES)
    return run_linuxcnc()


def main() -> int:
    parser = argparse.ArgumentParser(description="Runs a program on LinuxCNC, against a machine that proveout serves.")
    parser.add_argument("program", type=Path, nargs="?")
    parser.add_argument("--link", metavar="HOST:PORT", help="where `proveout serve` listens")
    parser.add_argument("--check", action="store_true", help="only say whether LinuxCNC can run here")
    parser.add_argument("--within", action="store_true", help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if not arguments.check and not (arguments.program and arguments.link):
        parser.error("name a program and --link")
    try:
        if arguments.within and os.getpid() == 1:
            return run_within(arguments.program, arguments.link)
        check()
        if not arguments.check:
            os.execvp(UNSHARE[0], [*UNSHARE, sys.executable, __file__, "--within", *sys.argv[1:]])
    except OSError as why:
        print(why, file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main())
