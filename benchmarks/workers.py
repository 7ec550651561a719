"""One worker against two: the same batch of synthetic all-island days, on PostgreSQL and Redis.

python -m benchmarks.workers [--days 56] [--solver lr] [--workers 1 2]
"""

import argparse
import time
from datetime import datetime
from statistics import mean
from zipfile import ZipFile

import psutil

from benchmarks.harness.servers import wait_until
from benchmarks.harness.setups import SET_UPS, new_site
from semweb.cli.output import print_table


def drain(workers: int, args: argparse.Namespace) -> tuple[float, list[str]]:
    """Seconds from the first job's start to the last one's end, and the other columns."""
    with new_site(args.set_up) as site:
        site.serve("--no-demo", "--no-worker")
        admin = site.sign_in()
        site.seed(args.days, args.solver)
        processes = [site.start("worker") for _ in range(workers)]
        memory_mb = [0.0]

        def drained() -> bool:
            time.sleep(1)  # The benchmark's own polling must not take a core.
            memory_mb.append(_memory_mb(processes[0]))
            status = site.ask(admin, "status/")
            return not (status["queued_batch"] or status["running"])

        wait_until(drained, "the batch to end", args.max_seconds)
        jobs = site.ask(admin, "jobs/?page_size=1000")["results"]
        runs = site.ask(admin, "runs/?page_size=1000&status=done")["results"]
        if len(runs) != args.days or {job["attempts"] for job in jobs} != {1}:
            raise SystemExit(f"Not every day was solved at its first attempt:\n{site.output}")
        backup = site.folder / "backup.zip"
        site.call("backup", backup)
        with ZipFile(backup) as archive:
            stored_kb = sum(member.file_size for member in archive.infolist()) / 1000

    starts, ends = (
        [datetime.fromisoformat(job[key]).timestamp() for job in jobs]
        for key in ("started_at", "ended_at")
    )
    job_seconds = mean(ends) - mean(starts)
    solve_seconds = mean(run["seconds"] for run in runs)
    return max(ends) - min(starts), [
        f"{job_seconds:.2f}",
        f"{job_seconds - solve_seconds:.2f}",
        f"{max(memory_mb):.0f}",
        f"{stored_kb / args.days:.0f}",
    ]


def _memory_mb(worker: psutil.Process) -> float:
    return sum(p.memory_info().rss for p in [worker, *worker.children(recursive=True)]) / 10**6


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--days", type=int, default=56, choices=range(1, 1001), metavar="1..1000")
    parser.add_argument("--solver", default="lr")
    parser.add_argument("--workers", type=int, nargs="+", default=[1, 2])
    parser.add_argument("--set-up", choices=SET_UPS, default="postgresql")
    parser.add_argument("--max-seconds", type=float, default=1800)
    args = parser.parse_args()
    results = [(workers, *drain(workers, args)) for workers in args.workers]
    print_table(
        ["Workers", "Batch s", "Speed-up", "s a job", "s not solving", "Worker MB", "kB a day"],
        [
            [str(workers), f"{seconds:.1f}", f"{results[0][1] / seconds:.2f}", *others]
            for workers, seconds, others in results
        ],
    )


if __name__ == "__main__":
    main()
