from tests.semweb.routes import ANYONE

ACCESS = {"GET /api/v1/schema/": ANYONE, "GET /api/v1/docs/": ANYONE}
