"""The prices and slack of an investigation's runs, in one chart."""

from dataclasses import replace

import numpy as np

from pricing.wording.phrases import listed
from scheduler.schedule import CLEAN_MWH
from semweb.investigations.models import StoredInvestigation
from semweb.investigations.steps import runs_of
from semweb.runs.charts import price_chart
from semweb.runs.comparison import MOST, comparison_chart
from semweb.runs.models import StoredRun
from semweb.ui.charts import Chart


def prices_chart(study: StoredInvestigation) -> Chart:
    """The study's run comes first. Another that only repeats it is named instead of drawn."""
    run, *others = runs = list(runs_of(study))[:MOST]
    repeats = [other for other in others if _repeats(other, run)]
    drawn = [each for each in runs if each not in repeats]
    if len(drawn) == 1:
        chart = price_chart(run)
    else:
        # The difference in SMP, which comes last, is for the comparison's own page.
        chart = comparison_chart(drawn)
        chart = replace(chart, panels=chart.panels[:-1])
    same = listed([f"run {other.pk} ({other.description})" for other in repeats])
    return replace(chart, note=f"SMP and slack are the same in {same}." if same else "")


def _repeats(other: StoredRun, run: StoredRun) -> bool:
    mine, theirs = run.result.schedule.slack, other.result.schedule.slack
    return other.smp == run.smp and all(
        np.allclose(mine[name], theirs[name], rtol=0, atol=CLEAN_MWH) for name in mine
    )
