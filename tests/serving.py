"""A real `eld serve` process on loopback."""

import os
import subprocess
import sys
from contextlib import contextmanager


@contextmanager
def serving(folder, *arguments, **environment):
    """Yields the process, with its address as `url`. Its store is in `folder`."""
    environment = os.environ | {"ELD_DATABASE_URL": f"sqlite:///{folder}/eld.db"} | environment
    command = [sys.executable, "-m", "eld", "serve", "--port", "0", *arguments]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=environment, cwd=folder) as server:
        try:
            server.url = server.stdout.readline().split()[3]
            yield server
        finally:
            server.terminate()
