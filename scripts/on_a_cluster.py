"""How much work is left to kobench's own process on a cluster, which bounds what a cluster gains.

Run as `python -m scripts.on_a_cluster`. It starts a local Dask cluster of two workers.
"""

import subprocess
import sys
import tempfile
import time

import distributed

from benchmarks.common import PAPER_PREDICTORS

RUN = """
import sys, time, kobench
resources = kobench.Resources(scheduler=sys.argv[1], cache=False)
kobench.run("paper", out=sys.argv[2], predictors=sys.argv[3:], resources=resources)
print(time.process_time())
"""

if __name__ == "__main__":
    with distributed.LocalCluster(2, threads_per_worker=1, dashboard_address=None) as cluster:
        for _ in range(2):  # The first turn loads the kernels.
            with tempfile.TemporaryDirectory() as out:
                command = [sys.executable, "-c", RUN, cluster.scheduler_address, out]
                start = time.perf_counter()
                own = float(subprocess.check_output([*command, *PAPER_PREDICTORS]))
    print(f"{time.perf_counter() - start:.1f} s, with {own:.1f} s of CPU in the main process")
