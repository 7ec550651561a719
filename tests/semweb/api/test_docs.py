def test_the_schema_browser_works_under_the_content_security_policy(page):
    page.goto("/api/v1/docs/")
    page.get_by_text("/api/v1/attributions/").wait_for()
    # Only the operations near the window are drawn, so a later one is reached by scrolling.
    later = page.get_by_text("/api/v1/jobs/{id}/cancel/")
    for _ in range(40):
        if not later.count():
            page.mouse.wheel(0, 300)
            page.wait_for_timeout(200)
    later.wait_for()
    assert page.errors == []
