"""Every command, on a site that has never held the demo."""

import json
import subprocess
import sys

from benchmarks.harness.semo import StandIn
from benchmarks.harness.servers import wait_until
from benchmarks.harness.site import CHECKOUT
from semweb.cli import COMMANDS
from tests.pricing.investigations.test_replaying import RELEASED
from tests.support import CASES

DAY, NEGATIVE = str(CASES / "merit_order.json"), str(CASES / "negative_demand.json")
# Synthetic.
FILES = {
    "prices.csv": "Trade Date,Period,SMP,Shadow Price\n2011-01-16,1,50,50\n2011-01-16,2,650,50\n",
    "output.csv": "Trade Date,Period,Base,Peaker\n2011-01-16,1,900,0\n2011-01-16,2,950,50\n",
    "ahead.csv": "Start (UTC),Day-ahead price\n2019-03-01 12:00,50\n2019-03-01 13:00,650\n",
    "steps.csv": "start_time,side,price,quantity_mw\n"
    "2019-03-01T12:00:00Z,sell,50,100\n2019-03-01T12:00:00Z,buy,3000,60\n",
    "stack.csv": "unit,start_time,price,quantity_mwh,so_flag,non_marginal_flag\n"
    "A,2019-03-01T12:00:00Z,50,10,1,1\n",
}
# One process runs them in turn, since starting Django takes longer than most commands do.
IN_TURN = """
import json, sys
from semweb.cli import main
for status, words in json.loads(sys.argv[1]):
    assert main(words) == status, words
"""


def in_turn(site, *steps):
    done = subprocess.run(
        [sys.executable, "-c", IN_TURN, json.dumps(steps)],
        env=site.env | {"PYTHONPATH": str(CHECKOUT)},
        cwd=site.folder,
        capture_output=True,
        text=True,
        timeout=600,
    )
    assert done.returncode == 0, done.stderr
    assert "Traceback" not in done.stderr
    return {words[0] for _, words in steps}, done.stdout


def test_every_command_from_an_empty_site(site):
    for name, text in FILES.items():
        (site.folder / name).write_text(text)
    with StandIn() as semo:
        dates = ["--from", "2024-01-15", "--to", "2024-01-15"]
        steps = [
            *((0, [command, DAY]) for command in ("solve", "investigate", "mio")),
            (0, ["recalculate", DAY, DAY]),
            (0, ["replay", str(RELEASED / "tie_at_floor.zip")]),
            (0, ["events", "prices.csv"]),
            (0, ["attribute", "prices.csv", "output.csv"]),
            (0, ["imbalance", "stack.csv"]),
            (0, ["explain", "ahead.csv", "--from", "2019-03-01", "--to", "2019-03-01"]),
            (0, ["monitor", "ahead.csv", "--from", "2019-03-01", "--to", "2019-03-01"]),
            (0, ["auction", "steps.csv"]),
            (0, ["screen", DAY]),
            # With nothing stored, these say so.
            (2, ["report"]),
            (2, ["report", "--resume", "1"]),
            (2, ["paper", "investigation", "1"]),
            (2, ["link"]),
            (0, ["backup", "empty.zip"]),
            (0, ["django", "check"]),
            (0, ["fetch", *dates, "--base-url", semo.url]),
            # The report meets an event that nobody has investigated.
            (0, ["load", NEGATIVE, "--run"]),
            (0, ["report"]),
            (0, ["report", "--resume", "1"]),
            (0, ["paper", "investigation", "1"]),
            (0, ["backup", "full.zip"]),
        ]
        tried, said = in_turn(site, *steps)
    assert said.count("proven infeasible") == 2
    site.call("restore", "full.zip", "--replace")
    site.serve("--no-demo", "--no-worker")
    site.start("worker")
    admin = site.sign_in()
    wait_until(lambda: site.ask(admin, "runs/1/")["status"] == "done", "the queued run", 120)
    assert tried | {"restore", "serve", "worker"} == set(COMMANDS)
