def test_the_schema_browser_works_under_the_content_security_policy(page):
    page.goto("/api/v1/docs/")
    page.get_by_text("/api/v1/events/counts/").wait_for()
    # Only the operations near the window are drawn, so a later one is reached by scrolling.
    page.mouse.wheel(0, 1200)
    page.get_by_text("/api/v1/jobs/{id}/cancel/").wait_for()
    assert page.errors == []
