"""The last section of a report: what it ran on."""

import os
import platform
from collections.abc import Iterator
from datetime import date
from pathlib import Path

import psutil

from ncdp.views.page import Block, Heading, Table


def blocks(versions: dict[str, str]) -> Iterator[Block]:
    facts = {
        "Date": date.today().isoformat(),
        "System": f"{platform.system()} {platform.machine()}",
        "Processor": f"{_processor()}, {os.cpu_count()} cores",
        "Memory": f"{psutil.virtual_memory().total / 2**30:.0f} GB",
    }
    yield Heading("Versions and hardware")
    yield Table((), list((versions | facts).items()), labels=2)


def _processor() -> str:
    try:
        lines = Path("/proc/cpuinfo").read_text().splitlines()
    except OSError:
        lines = []
    names = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    return next(names, platform.processor() or "unknown")
