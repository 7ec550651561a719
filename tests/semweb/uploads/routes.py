import json

from django.core.files.uploadedfile import SimpleUploadedFile

from semweb.days.models import DayVersion
from semweb.uploads.drafts import hand_in
from tests.semweb.routes import ADMIN, HOSTILE, USERS


def sample(made):
    tables = DayVersion.objects.get(pk=made.version).inputs.to_tables() | {HOSTILE: []}
    file = SimpleUploadedFile(f"{HOSTILE}.json", json.dumps(tables).encode())
    made.upload = hand_in([file], user=made.admin).pk


ACCESS = {
    "GET /uploads/": ADMIN,
    "POST /uploads/": ADMIN,
    "GET /uploads/template/": USERS,
    "GET /uploads/{upload}/": ADMIN,
    "POST /uploads/{upload}/": ADMIN,
    "POST /uploads/{upload}/amend/": ADMIN,
    "POST /uploads/{upload}/discard/": ADMIN,
    "GET /days/{day}/carry-over/": ADMIN,
    "POST /days/{day}/carry-over/": ADMIN,
    "GET /days/versions/{version}/changes/": USERS,
    "GET /days/versions/{version}/export/zip/": USERS,
    "GET /api/v1/uploads/": ADMIN,
    "POST /api/v1/uploads/": ADMIN,
    "GET /api/v1/uploads/template/": USERS,
    "GET /api/v1/uploads/{upload}/": ADMIN,
    "DELETE /api/v1/uploads/{upload}/": ADMIN,
    "GET /api/v1/uploads/{upload}/preview/": ADMIN,
    "POST /api/v1/uploads/{upload}/confirm/": ADMIN,
    "POST /api/v1/days/{day}/carry-over/": ADMIN,
    "GET /api/v1/versions/{version}/changes/": USERS,
    "GET /api/v1/versions/{version}/export/json/": USERS,
}
