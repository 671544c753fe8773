import pytest

from studio_driver import Driver


@pytest.fixture
def user(studio):
    return Driver(studio)
