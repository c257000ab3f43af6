(library (broken hen) (export) (import (broken egg)))
