"""Tables of numbers as people save them: load histories, K against crack size, growth rates and test records.

Start with `reader.py`. It gets rows of cells from `delimited.py` or `workbook.py`, finds the data with `data_rows.py`
and the header with `header.py`, and converts the numbers with `numerals.py`. `headings.py` says what a heading means.
The result is the `Table` of `table.py`, which records how each column is used, and holds that against the units that
`remarks.py` finds in titles and comments. `k_table.py` is the table of K.
"""
