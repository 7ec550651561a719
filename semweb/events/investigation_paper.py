"""The paper on a stored investigation of a published price."""

from scheduler.errors import InputError
from semweb.events.investigating import answers_of
from semweb.events.models import PublishedInvestigation
from semweb.published.paper import answer_paper
from semweb.ui.papers import Paper


def paper_of(study: PublishedInvestigation) -> Paper:
    if (answer := answers_of([study])[0]) is None:
        raise InputError("The price that was investigated is no longer stored.")
    return answer_paper(answer, study)
