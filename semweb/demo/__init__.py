"""The synthetic demo. `stories` makes its days without Django, and `loading` stores them."""


def load_demo() -> None:
    """Store the demo's days and queue their results, unless that has been done."""
    from semweb.demo.loading import load

    load()
