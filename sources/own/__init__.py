"""Private. Reads a project's own tables. `tables/` declares them, in the terms of `declaration`.

`reader` takes one file from a grid of cells to a `draft`:

1. `find_header` and `find_matrix` tell which table it is, and give its `layout`.
2. `unfold_cells` makes one row of text for each figure, and `count_cells` counts the figures.
3. `mark_totals` marks the rows whose label says that they are a total.
4. `read_labels` and `read_dates` read countries, years, months and words.
5. `read_figures` gives the numbers their units, some from `titles` and `title_words`.
6. `memo_rows`, `aside_labels` and `aside_totals` heed other labels, and `ledgers` adds single sales up to months.

Once all files are read, `finish_rows` takes the drafts of each table to the rows of its source table:

7. `settle_totals` counts each quantity once: `dated_totals`, `compare_totals`, `judge_totals`, `place_totals` and
   `report_totals`.
8. `check_figures`, `slips` and `part_years` notice what is impossible, implausible or incomplete.
9. The table's own `finish` applies its rules.
10. `yearly_rows` adds months up to years, and counts a copy once.

`class_spellings` and `across_files` then join these rows with those of publishers' files.
"""
