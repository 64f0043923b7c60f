import os
import signal

import pytest
from hypothesis import settings

from optrepro.tools.commands.main import main

# Seeded, and with no deadline: the first example may compile.
settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")
# A shell that starts the tests in the background has them ignore Ctrl-C, which some of them send.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture
def optrepro(capfd):
    """Run the command in this process: its status, output and errors."""

    def run(*words):
        status = main([os.fspath(word) for word in words])
        return status, *capfd.readouterr()

    return run


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    """The whole site, written once. Its tests carry the mark xdist_group("site")."""
    folder = tmp_path_factory.mktemp("a site é")
    assert main(["site", "--out", str(folder)]) == 0
    return folder
