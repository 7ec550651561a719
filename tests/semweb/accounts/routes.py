from semweb.accounts.tokens import issue_token
from tests.semweb.routes import ADMIN, ANYONE, HOSTILE, OWNER_OR_ADMIN, USERS


def sample(made):
    made.user = made.analyst.pk
    made.token = issue_token(made.analyst, HOSTILE, by=made.admin)[0].pk


ACCESS = {
    "GET /sign-in/": ANYONE,
    "POST /sign-in/": ANYONE,
    "GET /sign-in/link/?sesame=made-up": (),
    "POST /sign-in/link/?sesame=made-up": (),
    "POST /sign-out/": USERS,
    "GET /account/": USERS,
    "POST /account/": USERS,
    "POST /tokens/{token}/revoke/": OWNER_OR_ADMIN,
    "GET /users/": ADMIN,
    "POST /users/": ADMIN,
    "GET /users/{user}/": ADMIN,
    "POST /users/{user}/": ADMIN,
    "POST /users/{user}/link/": ADMIN,
    "POST /users/{user}/tokens/": ADMIN,
    "GET /log/": ADMIN,
    "GET /api/v1/users/": ADMIN,
    "POST /api/v1/users/": ADMIN,
    "GET /api/v1/users/me/": USERS,
    "GET /api/v1/users/{user}/": ADMIN,
    "PATCH /api/v1/users/{user}/": ADMIN,
    "POST /api/v1/users/{user}/link/": ADMIN,
    "GET /api/v1/tokens/": USERS,
    "POST /api/v1/tokens/": ADMIN,
    "POST /api/v1/tokens/{token}/revoke/": OWNER_OR_ADMIN,
    "GET /api/v1/log/": ADMIN,
}
