"""LinuxCNC's configuration for a served machine, with its work offset set and its tools touched off."""

from pathlib import Path
from string import Template

HERE = Path(__file__).resolve().parent
STOCK_NML = Path("/usr/share/linuxcnc/linuxcnc.nml")
# Machine zero may be the end of the travel, and LinuxCNC wants to home within its limits.
LIMIT_MARGIN = 0.01
G54_X = 5221


def _filled(name: str, **values: object) -> str:
    return Template((HERE / name).read_text()).substitute(values)


def _numbers(text: str) -> list[float]:
    return [float(word) for word in text.split()]


def _joint(machine: dict[str, str], name: str, joint: int, axis: str) -> str:
    least, most = _numbers(machine[f"{axis}.travel"])
    leads_out = "x" if machine["kind"] == "lathe" else "z"
    keys = ("max_speed", "max_acceleration", "home_switch", "counts_per_mm")
    return _filled(
        name,
        joint=joint,
        letter=axis.upper(),
        axis="xyz".index(axis),
        least=least - LIMIT_MARGIN,
        most=most + LIMIT_MARGIN,
        home_sequence=int(axis != leads_out),
        **{key: float(machine[f"{axis}.{key}"]) for key in keys},
    )


def _tool(machine: dict[str, str], number: int) -> str:
    first, own = _numbers(machine["tool.1.tip"]), _numbers(machine[f"tool.{number}.tip"])
    offsets = " ".join(f"{letter}{a - b:.6f}" for letter, a, b in zip("XYZ", first, own, strict=True))
    radius, orientation = float(machine[f"tool.{number}.radius"]), int(machine[f"tool.{number}.orientation"])
    return f"T{number} P{number} {offsets} D{2 * radius:.6f} Q{orientation}\n"


def files(machine: dict[str, str], address: str, alarm_file: Path) -> dict[str, str]:
    """The text of each file, by its name. Raises KeyError or ValueError for a description that makes no sense."""
    axes, lathe = machine["axes"].split(), machine["kind"] == "lathe"
    ini = _filled(
        "machine.ini",
        kind="lathe" if lathe else "mill",
        lathe=int(lathe),
        mill=int(not lathe),
        plane="G18" if lathe else "G17",
        period_ns=round(float(machine["tick"]) * 1e9),
        coordinates="".join(axes).upper(),
        joints=len(axes),
        max_speed=sum(float(machine[f"{axis}.max_speed"]) ** 2 for axis in axes) ** 0.5,
    )
    counts = int(machine["spindle.counts_per_turn"])
    hal = _filled("machine.hal", address=address, alarm_file=alarm_file, lathe=int(lathe), counts_per_turn=counts)
    tip = _numbers(machine["tool.1.tip"])
    return {
        "machine.ini": ini + "".join(_joint(machine, "joint.ini", *each) for each in enumerate(axes)),
        "machine.hal": hal + "".join(_joint(machine, "joint.hal", *each) for each in enumerate(axes)),
        "machine.var": "".join(f"{G54_X + index}\t{-value:.6f}\n" for index, value in enumerate(tip)),
        "tool.tbl": "".join(_tool(machine, number + 1) for number in range(int(machine["tools"]))),
        # Without this LinuxCNC would take commands from the whole network.
        "local.nml": STOCK_NML.read_text().replace("TCP=5005", ""),
    }
