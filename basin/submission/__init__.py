"""The one zip that goes to the recognised organisation."""
