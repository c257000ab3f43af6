(export (rename area square-area))
