(library (broken body)
  (export)
  (import (rnrs))
  (if))
