from datetime import date

from scheduler.settings import SolveOptions
from semweb.proposals.workflow import Draft
from semweb.rulesets.models import built_in
from semweb.runs.selection import DaySelection

YEAR = {"first_day": date(2015, 1, 1), "last_day": date(2015, 12, 31)}


def draft(changes, **fields):
    usual = {
        "title": "A change",
        "justification": "To see.",
        "baseline": built_in(),
        "days": DaySelection(**YEAR),
        "applies_from": date(2016, 1, 1),
        "options": SolveOptions(solver="mip"),
    }
    return Draft(changes=changes, **usual | fields)
