"""When each row of a table applies: the one reader of times, for days, prices, MSQ and stacks.

`cells` and `zones` parse one cell. `columns` finds the columns that have to do with time, and
`main_column` picks among them. `labels` reads what they say, `zone_evidence` settles the zone, and
`numbering` counts periods through their day. `periods` runs these steps, and places each row with
the arithmetic in `instants`. What a table leaves unsaid comes from its caller's `customs`.
"""
