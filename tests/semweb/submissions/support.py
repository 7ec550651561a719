"""Sending a page's own forms with Django's test client, hidden fields and all."""

from html.parser import HTMLParser
from urllib.parse import urljoin

from django.test import Client


class _Forms(HTMLParser):
    """Each posted form, with the values that a browser would send and where its buttons lead."""

    def __init__(self, url):
        super().__init__()
        self.url, self.found, self.form, self.textarea = url, [], None, None

    def handle_starttag(self, tag, attrs):
        attrs = dict(attrs)
        if tag == "form" and attrs.get("method") == "post":
            action = urljoin(self.url, attrs.get("action", ""))
            self.found.append(form := {"actions": [action], "values": {}})
            self.form = form
        elif self.form is None:
            return
        elif "formaction" in attrs:
            self.form["actions"].append(attrs["formaction"])
        elif tag == "button":
            self.form["has_plain_button"] = True
        elif tag == "textarea":
            self.textarea = attrs["name"]
        elif tag == "select":
            self.select = attrs["name"]
        elif tag == "option" and ("selected" in attrs or self.select not in self.form["values"]):
            self.form["values"][self.select] = attrs["value"]
        elif tag == "input" and "name" in attrs and attrs.get("type") != "file":
            is_tick = attrs.get("type") == "checkbox"
            if "checked" in attrs or not is_tick:
                self.form["values"][attrs["name"]] = attrs.get("value", "on" if is_tick else "")

    def handle_data(self, data):
        if self.textarea:
            self.form["values"][self.textarea] = data.removeprefix("\n")

    def handle_endtag(self, tag):
        self.textarea = None
        if tag == "form" and self.form:
            if "has_plain_button" not in self.form:
                del self.form["actions"][0]
            self.form = None


def forms_in(response):
    forms = _Forms(response.wsgi_request.get_full_path())
    forms.feed(response.text)
    return forms.found


def form_in(response, ending=""):
    """The values of the page's last form that can be sent to an address with this ending."""
    found = [f for f in forms_in(response) if any(to.endswith(ending) for to in f["actions"])]
    return found[-1]["values"]


def strict(client):
    """The same session, with the CSRF check that a browser meets."""
    checked = Client(enforce_csrf_checks=True, raise_request_exception=False)
    checked.cookies = client.cookies
    return checked
