import pytest

from ledtwin.cli import main


@pytest.fixture(scope="session")
def exported(tmp_path_factory):
    """The folder that `ledtwin export all` has filled."""
    folder = tmp_path_factory.mktemp("verilog")
    assert main(["export", "all", "--out", str(folder)]) == 0
    return folder
