import pytest

from tests.pricing.fetching.conftest import service as stand_in  # noqa: F401


@pytest.fixture
def service(stand_in, settings):  # noqa: F811
    settings.SEMO_URL = stand_in.url
    return stand_in
