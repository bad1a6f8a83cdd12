"""Times numpy.searchsorted on a folder's keys and probes, once for each line of input."""
import json
import sys
import time
from pathlib import Path

import numpy

folder = Path(sys.argv[1])
keys = numpy.fromfile(folder / "keys")
probes = numpy.fromfile(folder / "probes")
(folder / "lower").write_text(json.dumps(numpy.searchsorted(keys, probes).tolist()))
print("ready", flush=True)

for _ in sys.stdin:
    start = time.perf_counter()
    numpy.searchsorted(keys, probes)
    print((time.perf_counter() - start) * 1000, flush=True)
