"""What an investigation's page shows of its run."""

from typing import Any

from pricing.findings.verdicts import focus_period
from semweb.investigations import steps
from semweb.investigations.models import StoredInvestigation
from semweb.investigations.period import PeriodView
from semweb.investigations.prices_chart import prices_chart
from semweb.runs.comparison import MOST, compare_url
from semweb.runs.loose_bounds import loose_bound
from semweb.studies import penalty_page
from semweb.studies.what_if import what_ifs_of, what_ifs_table


def page_context(study: StoredInvestigation) -> dict[str, Any]:
    run, runs = study.its_run, list(steps.runs_of(study))[:MOST]
    what_ifs = what_ifs_of(run)
    return {
        "run": run,
        "day": run.day,
        "version": run.version,
        "verdict": study.verdict_finding,
        "run_steps": steps.steps_of(study),
        "prices": prices_chart(study),
        "compare_url": compare_url(runs) if len(runs) > 1 else "",
        "gap_note": loose_bound(run),
        "runs_table": steps.runs_table(study),
        "operator_table": steps.operator_table(study),
        "what_ifs": what_ifs,
        "what_ifs_table": what_ifs_table(what_ifs, run.version.currency),
        "penalty_studies": penalty_page.studies_table(penalty_page.studies_of(study.its_run)),
        "focus": PeriodView(run, focus_period(run.result), links=True),
    }
