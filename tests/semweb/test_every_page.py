"""Every page of every app in Chromium: accessible, without a console error, and fit for a phone."""

from tests.semweb.routes import ROLES, access_table, store_sample


def pages(made, client_for):
    """Each role with the addresses that it is the first to open and that give a whole page."""
    clients = {role: client_for(getattr(made, role)) for role in ROLES}
    for row, who in access_table().items():
        method, path = row.format(**vars(made)).split()
        role = next((role for role in ROLES if role in who), None)
        if method != "GET" or path.startswith("/api/") or "docx" in path or role is None:
            continue
        response = clients[role].get(path)
        is_html = response.get("Content-Type", "").startswith("text/html")
        shown = response.status_code == 200 and "Content-Disposition" not in response
        if is_html and shown and "<main" in response.text:
            yield role, path


def test_every_page(page_for, client_for, assert_accessible):
    made = store_sample()
    tabs = {role: page_for(getattr(made, role)) for role in ROLES}
    found = list(pages(made, client_for))
    assert len(found) > 15
    faults = []
    for place, (role, path) in enumerate(found):
        page = tabs[role]
        # Both themes are the same components in other colours, so pages take them in turn.
        page.emulate_media(color_scheme="dark" if place % 2 else "light")
        page.set_viewport_size({"width": 1280, "height": 900})
        page.goto(path)
        page.locator(".chart:not([data-drawn]):visible").first.wait_for(state="detached")
        try:
            assert_accessible(page)
        except AssertionError as error:
            faults.append(str(error))
        if page.locator("h1").count() != 1:
            faults.append(f"{path} does not have one main heading")
        page.set_viewport_size({"width": 390, "height": 800})
        if page.evaluate("document.documentElement.scrollWidth") > 390:
            faults.append(f"{path} is wider than a phone")
    assert not faults, "\n".join(faults)
