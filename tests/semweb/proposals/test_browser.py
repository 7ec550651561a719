from playwright.sync_api import expect


def test_from_draft_to_approval_across_two_roles(
    page, page_for, regulator, stored_case, run_jobs, assert_accessible
):
    stored_case("energy_limit_order"), stored_case("merit_order")
    page.goto("/proposals/")
    page.get_by_role("link", name="Propose a change").first.click()
    page.get_by_label("Title").fill("Energy limit at 147")
    page.get_by_label("Justification").fill("Under-generation should give way first.")
    page.get_by_text("Penalties", exact=True).click()
    page.get_by_label("Energy limit factor").fill("147")
    assert_accessible(page)
    page.get_by_role("button", name="Save and evaluate").click()
    expect(page.get_by_text("0 of 2 done")).to_be_visible()
    run_jobs()
    expect(page.get_by_label("Finding")).to_contain_text("payments fall by €10,000", timeout=20_000)
    page.get_by_role("button", name="Submit").click()
    expect(page.get_by_role("button", name="Withdraw")).to_be_visible()
    expect(page.get_by_role("button", name="Start the review")).to_have_count(0)

    review = page_for(regulator)
    review.on("dialog", lambda dialog: dialog.accept())
    review.goto(page.url)
    review.get_by_role("button", name="Start the review").click()
    review.get_by_label("Reasons").fill("The order is now as the Code intends.")
    assert_accessible(review)
    review.get_by_role("button", name="Approve").click()
    expect(review.get_by_text("The evidence is frozen")).to_be_visible()
    review.get_by_role("link", name="Energy limit at 147").click()
    expect(review.get_by_role("row", name="Energy limit factor 38 147")).to_be_visible()
    assert_accessible(review)
