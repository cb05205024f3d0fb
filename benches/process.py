"""What a run of a command costs."""

import subprocess
import sys
from dataclasses import dataclass

# A child's peak memory starts from that of its parent, so a small process of its own does the measuring.
MEASURE = """
import resource, subprocess, sys, time
start = time.perf_counter()
status = subprocess.run(sys.argv[1:]).returncode
elapsed, usage = time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN)
print(elapsed, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6)
sys.exit(status)
"""


@dataclass(frozen=True, order=True)
class Cost:
    seconds: float
    processor_seconds: float
    megabytes: float
    output: str


def measure(*command: object, statuses: tuple[int, ...] = (0,)) -> Cost:
    run = subprocess.run([sys.executable, "-c", MEASURE, *map(str, command)], capture_output=True, text=True)
    if run.returncode not in statuses:
        raise RuntimeError(run.stderr)
    output, _, figures = run.stdout.rstrip().rpartition("\n")
    seconds, processor_seconds, megabytes = map(float, figures.split())
    return Cost(seconds, processor_seconds, megabytes, output)
