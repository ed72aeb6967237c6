"""Private. Reads a project's own tables.

`tables/` declares them, in the terms of `declaration`. `reader` takes a grid of cells to rows in these steps:

1. `find_header` and `find_matrix` tell which table it is, and give its `layout`.
2. `unfold_cells` makes one row of text for each figure.
3. `read_labels` reads countries, years and words.
4. `read_figures` gives the numbers their units.
5. `settle_totals` tells totals from their parts.

Once all files are read, `class_spellings` and `across_files` join what they say.
"""
