"""Tables in and out: one reader and one writer for every kind of record.

`grid` turns bytes into cells, `headers` finds what each column is, `numbers` and `dates` read the
cells, and `reader` joins those into a `Table` in SI units. A `TableKind` then stores it.
"""
