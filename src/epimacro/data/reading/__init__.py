"""Tables as people publish and save them.

`sheet` turns a file into text cells, `dates` and `numbers` read the cells, `layout` finds the dates and the values,
`rows` picks a place, and `totals` adds up its parts. What a file does not settle is an InputError that names an option.
"""
