from tests.semweb.routes import ADMIN, USERS

ACCESS = {"GET /demo/": USERS, "POST /demo/load/": ADMIN, "POST /demo/remove/": ADMIN}
