def test_the_schema_browser_works_under_the_content_security_policy(page):
    page.goto("/api/v1/docs/")
    page.get_by_text("/api/v1/jobs/{id}/cancel/").wait_for()
    assert page.errors == []
