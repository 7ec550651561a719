from semweb.cli import main
from semweb.proposals import workflow
from semweb.proposals.evaluation import answers
from tests.semweb.papers import WordFile
from tests.semweb.proposals.support import draft
from tests.semweb.routes import HOSTILE


def test_a_decided_proposal_reads_as_a_modification_report(
    stored_case, analyst, regulator, analyst_client, run_jobs
):
    stored_case("energy_limit_order")
    changes = {"penalties": {"energy_limit": 147}}
    proposal = workflow.create(draft(changes, title=HOSTILE, justification=HOSTILE), user=analyst)
    workflow.submit(proposal, user=analyst)
    run_jobs()
    workflow.comment(proposal, "Hydro objects.", user=analyst)
    workflow.start_review(proposal, user=regulator)
    workflow.decide(proposal, "approved", user=regulator, text="The order is right.")
    proposal.refresh_from_db()

    word = WordFile(analyst_client.get(f"/proposals/{proposal.pk}/docx/").content)
    assert word.headings == [
        *("The change", "Justification", "Method", "Effects"),
        *("Winners and losers", "Comments", "Decision"),
    ]
    assert word.tables["Parameters changed"][1][:3] == ["Energy limit factor", "38", "147"]
    # Hydro gives 10 MWh less, at the cap of 1,000.
    assert word.tables["Units"][1][::2][:2] == ["Hydro", "\N{MINUS SIGN}10,000"]
    assert word.text.index("Hydro alone is worse off") < word.text.index("Hydro objects.")
    assert word.text.count("The order is right.") == 1
    assert "Approved by regulator" in word.text and proposal.evidence_hash in word.text
    assert word.text.count(HOSTILE) == 3  # The title, the justification and the new rule set.
    assert word.pictures >= 1


def test_it_says_where_the_baseline_is_not_market_history(solved_case, analyst, run_jobs):
    solved_case("missed_start", "published")
    solved_case("merit_order", "mip")
    proposal = workflow.create(draft({"price_cap": 3000}), user=analyst)
    workflow.evaluate(proposal, user=analyst)
    run_jobs()
    [answer] = answers(proposal)
    assert (
        "The baseline is not market history: it has 0 price cap periods where the event browser "
        "has 1. On missed_start, the market ran Published and the baseline is by MIP."
    ) in answer.summary.finding.reasons
    assert {row[0].text for row in answer.summary.tables[-1].rows} == {"missed_start"}

    for case in proposal.cases.all():  # As release 1.0.0 stored it.
        del case.result["history"]
        type(case).objects.filter(pk=case.pk).update(result=case.result)
    assert "market history" not in " ".join(answers(proposal)[0].summary.finding.reasons)


def test_the_command_writes_a_draft_and_keeps_an_edited_file(
    analyst, tmp_path, monkeypatch, capsys
):
    number = str(workflow.create(draft({"price_cap": 3000}), user=analyst).pk)
    monkeypatch.chdir(tmp_path)
    assert main(["paper", "proposal", number]) == 0
    word = WordFile((tmp_path / f"proposal-{number}.docx").read_bytes())
    assert "the effects are not known" in word.text and "This is a draft" in word.text
    assert main(["paper", "proposal", number, "--output", "a.html"]) == 0
    assert "<h1>A change</h1>" in (tmp_path / "a.html").read_text(encoding="utf-8")
    for words, reason in (
        ([number], "exists"),
        (["99999"], "No proposal has the number"),
        ([number, "--output", "a.pdf"], "End its name in"),
        ([number, "--output", "none/a.docx"], "Cannot write"),
    ):
        assert main(["paper", "proposal", *words]) == 2
        assert reason in capsys.readouterr().err
