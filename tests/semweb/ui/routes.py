from tests.semweb.routes import USERS

ACCESS = {"GET /glossary/": USERS}
