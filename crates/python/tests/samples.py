"""Inputs that several tests use."""

import struct

import numpy as np

FOLDER = "crates/teletraffic/samples/"
TRACE = FOLDER + "bursty-trace.csv"
EXPORT = FOLDER + "wireshark-export.csv"
OFFICE = FOLDER + "branch-office.toml"
TIMES = FOLDER + "response-times.txt"
NOISE = FOLDER + "fractional-noise.txt"
PARETO = FOLDER + "pareto-like.json"


def one_link(duration_s=10, **link):
    ends = {"from": "a", "to": "b"}
    return {
        "duration_s": duration_s,
        "links": [
            ends | {"rate_pps": 1000, "buffer_packets": 50, "delay_s": 0.02} | link
        ],
        "flows": [ends | {"name": "bulk", "kind": "tcp_newreno", "count": 3}],
    }


def write_capture(path, packets):
    """A pcap of (seconds, frame bytes, sender, receiver, port), cut after the UDP header."""
    records = [struct.pack("<IHHiIII", 0xA1B2C3D4, 2, 4, 0, 0, 65535, 1)]
    for seconds, length, sender, receiver, port in packets:
        frame = bytes([2, 0, 0, 0, 0, receiver, 2, 0, 0, 0, 0, sender, 8, 0])
        frame += struct.pack(">BBHHHBBH", 0x45, 0, length - 14, 0, 0, 64, 17, 0)
        frame += bytes([10, 0, 0, sender, 10, 0, 0, receiver])
        frame += struct.pack(">HHHH", 40000, port, length - 34, 0)
        stamp = divmod(round(seconds * 1e6), 10**6)
        records.append(struct.pack("<IIII", *stamp, len(frame), length) + frame)
    path.write_bytes(b"".join(records))
    return path


def two_way_capture(path):
    """Host 1 sends 3,000 large packets to two ports, and host 2 answers every third."""
    times = np.cumsum(np.random.default_rng(5).exponential(0.004, 4000))
    shapes = [(1400, 1, 2, 53), (1000, 1, 2, 443), (1400, 1, 2, 443), (80, 2, 1, 443)]
    return write_capture(path, [(t, *shapes[n % 4]) for n, t in enumerate(times)])
