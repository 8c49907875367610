"""`server` is for a WSGI host; `python app.py` serves the dashboard on this computer."""

import sys

from eld.cli import main
from eld.dashboard.app import create_app

if __name__ == "__main__":
    main(["serve", *sys.argv[1:]])
else:
    server = create_app().server
