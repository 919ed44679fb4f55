"""Tables with a text in each row, such as a survey's export: CSV, TSV, JSON or a workbook's sheet.

Read `texts` first. `rows` cuts a file into rows, and `header` finds its columns.
"""
