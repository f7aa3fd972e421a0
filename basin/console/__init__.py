"""The operator's console: a page in the browser over the same functions as the command line."""
