import json
import logging

from semweb.logs import JsonFormatter, TextFormatter, log_fields

RECORD = logging.makeLogRecord({"msg": "Started: a\nERROR forged\x1b[2J", "levelname": "INFO"})


def test_fields_last_as_long_as_their_block():
    with log_fields(job_id=1), log_fields(run_id=2):
        inside = json.loads(JsonFormatter().format(RECORD))
    assert (inside["job_id"], inside["run_id"], inside["message"]) == (1, 2, RECORD.msg)
    assert "job_id" not in json.loads(JsonFormatter().format(RECORD))


def test_a_users_text_cannot_forge_a_line():
    with log_fields(run_id=2):
        assert TextFormatter().format(RECORD).endswith("Started: a ERROR forged [2J run_id=2")
    assert JsonFormatter().format(RECORD).isprintable()
