"""What a page shows of a published price's answer."""

from typing import Any

from semweb.published import figures, wording
from semweb.published.differences import Differences
from semweb.published.facts import Answer


def answer_context(answer: Answer) -> dict[str, Any]:
    differences, drawing = Differences(answer), figures.Drawing(answer)
    return {
        "answer": answer,
        "lead": wording.lead(answer),
        "tone": wording.tone(answer),
        "tiles": list(figures.tiles(differences)),
        "cause_chart": drawing.cause_chart(links=True),
        "spells": figures.spells_table(answer),
        "balancing": figures.balancing_table(answer),
        "known": wording.known(answer),
        "inferred": wording.inferred(answer),
        "next_step": wording.next_step(answer),
        "differences": differences,
        "differences_chart": drawing.differences_chart(differences),
        "query": answer.query_at(answer.start_time),
    }
