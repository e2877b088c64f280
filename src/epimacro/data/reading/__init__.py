"""Tables as people publish and save them.

`sheet` turns a file or a DataFrame into cells of text, and `dates` and `values` read the cells. `layout` finds the
dates (`calendar`, `across`), the values (`columns`) and the place (`rows`), and lays them out as a `grid`. `totals`
adds up its parts: `levels` decides which, on the evidence of `sums`, and `gaps` says what is missing from them.
What a file does not settle is an InputError that names an option.
"""
