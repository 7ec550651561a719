import pytest

from semweb.queries import workflow
from tests.semweb.papers import WordFile
from tests.semweb.queries.support import version
from tests.semweb.routes import HOSTILE


@pytest.fixture
def paper(api_for, analyst):
    api = api_for(analyst)
    return lambda query: WordFile(api.get(f"/api/v1/queries/{query.pk}/docx/").content)


def test_the_decision_sets_the_change_in_euro_beside_the_yardstick(
    paper, analyst, regulator, run_jobs
):
    query = workflow.record_query(version(150).day, "Dear", HOSTILE, user=analyst)
    assert "has not been applied" in paper(query).text
    workflow.attach(query, version(160, current=False), user=analyst)
    run_jobs()
    workflow.accept(query, user=regulator, reasons="The meter was wrong.")
    word = paper(query)
    # 10 MW more for an hour, at 50.
    assert word.tables["The two tests"][2][1:3] == ["7,500.00", "8,000.00"]
    assert "rise by €500.00. That is within the yardstick of €250,000" in word.text
    for text in (HOSTILE, "Re-priced by regulator", "The meter was wrong."):
        assert text in word.text
    assert word.pictures == 1 and "Contents" not in word.text
