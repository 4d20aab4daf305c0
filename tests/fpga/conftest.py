import pytest

from ledtwin.fpga.flow import PACKAGES

from ..tools import require_package


@pytest.fixture(scope="session", autouse=True)
def fpga_extra():
    require_package("amaranth_boards", *PACKAGES.values())
