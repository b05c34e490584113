"""Asks a served machine for its description."""

import os
import socket
import struct
import time
import zlib

HEADER = struct.Struct("<2sBBIIH")
ASK, PAGE, REFUSAL = 1, 2, 10
RESEND = 0.1
MAX_SIZE = 1 << 22


def _page(port: socket.socket, session: int, offset: int, patience: float) -> bytes:
    ask = HEADER.pack(b"PO", 1, ASK, session, offset, 0)
    deadline = time.monotonic() + patience
    while time.monotonic() < deadline:
        try:
            port.send(ask + struct.pack("<I", zlib.crc32(ask)))
            frame = port.recv(2048)
        except TimeoutError:
            continue
        except ConnectionRefusedError:
            time.sleep(RESEND)
            continue
        body, checksum = frame[:-4], frame[-4:]
        if len(body) < HEADER.size or checksum != struct.pack("<I", zlib.crc32(body)):
            continue
        magic, version, kind, own, sequence, _ = HEADER.unpack_from(body)
        if (magic, version, kind, own) == (b"PO", 1, REFUSAL, session):
            raise OSError(f"the machine refuses: {body[HEADER.size :].decode(errors='replace')}")
        if (magic, version, kind, own, sequence) == (b"PO", 1, PAGE, session, offset):
            return body[HEADER.size :]
    raise OSError(f"nobody answers within {patience:g} s; is `proveout serve` listening there?")


def fetch(address: str, patience: float) -> dict[str, str]:
    """Raises OSError or ValueError if there is no machine at HOST:PORT."""
    host, _, number = address.rpartition(":")
    if not host or not number.isdigit() or int(number) > 65535:
        raise ValueError("write HOST:PORT")
    session, text = int.from_bytes(os.urandom(4), "little"), b""
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as port:
        port.settimeout(RESEND)
        port.connect((host, int(number)))
        while True:
            page = _page(port, session, len(text), patience)
            text += page[4:]
            if len(page) <= 4 or len(text) >= min(int.from_bytes(page[:4], "little"), MAX_SIZE):
                break
    return {key: value for key, _, value in (line.partition("=") for line in text.decode().splitlines())}
