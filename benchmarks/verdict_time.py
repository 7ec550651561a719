"""Time from "Investigate" until the verdict shows in Chromium. Target: under 15 s.

A real server and its worker hold the given days, each with a finished `lr-classic` run. Without
days, the demo's shortage is used.
"""

import argparse
import shutil
import sys
import tempfile
import time
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

from benchmarks.harness.servers import wait_until
from benchmarks.harness.site import Site
from scheduler.files import write_day
from semweb.demo.stories import story_day

TARGET_SECONDS = 15
_PATIENCE_MS = 1_800_000


def time_one(page: Page, run_id: int) -> float:
    page.goto(f"/runs/{run_id}/")
    started = time.monotonic()
    page.get_by_role("button", name="Investigate", exact=True).click()
    heading = page.get_by_role("heading", name="Verdict: ")
    heading.wait_for(timeout=_PATIENCE_MS)
    shown = time.monotonic() - started
    print(f"  {heading.text_content()} after {shown:.1f} s")
    page.get_by_role("link", name="Download report").wait_for(timeout=_PATIENCE_MS)
    print(f"  Every step, with the MIP re-run, after {time.monotonic() - started:.1f} s")
    return shown


def time_all(site: Site) -> list[float]:
    api, times = site.sign_in(), []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        context = browser.new_context(base_url=site.url)
        session = str(api.cookies["sessionid"])
        context.add_cookies([{"name": "sessionid", "value": session, "url": site.url}])
        for day in api.get(f"{site.url}/api/v1/days/").json()["results"]:
            asked = {"day": day["id"], "solver": "lr-classic"}
            run = api.post(f"{site.url}/api/v1/runs/", json=asked).json()

            def solved(url: str = run["url"]) -> bool:
                return bool(api.get(url).json()["status"] != "pending")

            wait_until(solved, "the run", 600)
            print(day["name"])
            times.append(time_one(context.new_page(), run["id"]))
    return times


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("days", nargs="*", type=Path, metavar="DAY")
    days = [path.resolve() for path in parser.parse_args().days]
    with tempfile.TemporaryDirectory() as folder, Site(Path(folder)) as site:
        if not days:
            days = [Path(folder, "synthetic_shortage.json")]
            write_day(story_day("shortage"), days[0])
        site.call("load", *days)
        site.serve("--no-demo")
        return int(max(time_all(site)) > TARGET_SECONDS)


if __name__ == "__main__":
    sys.exit(main())
