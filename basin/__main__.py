"""For `python -m basin`."""

from basin.cli import main

raise SystemExit(main())
