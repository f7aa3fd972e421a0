"""What the browser shows. Users' text only ever goes in as the text of an element, never as markup."""
