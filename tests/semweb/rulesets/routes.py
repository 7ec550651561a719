from datetime import date

from pricing.rules import Rules
from semweb.rulesets.store import create_rule_set
from tests.semweb.routes import ADMIN, HOSTILE, USERS


def sample(made):
    rules = Rules(price_cap=3000)
    made.rule_set = create_rule_set(HOSTILE, rules, date(2030, 1, 1), user=None, note=HOSTILE).pk


ACCESS = {
    "GET /rule-sets/": USERS,
    "GET /rule-sets/0/": USERS,
    "GET /rule-sets/{rule_set}/": USERS,
    "GET /rule-sets/{rule_set}/?export=json": USERS,
    "GET /rule-sets/new/": ADMIN,
    "POST /rule-sets/new/": ADMIN,
    "GET /api/v1/rule-sets/": USERS,
    "POST /api/v1/rule-sets/": ADMIN,
    "GET /api/v1/rule-sets/{rule_set}/": USERS,
}
