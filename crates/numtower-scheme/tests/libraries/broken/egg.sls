(library (broken egg) (export) (import (broken hen)))
