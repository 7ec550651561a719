"""When each row of a published table applies.

`columns` finds the columns that have to do with time, and `choosing` picks among them. `written`
reads what they say, `zoning` settles the zone, and `numbering` counts periods through their day.
`timing` runs these steps, and places each row with the arithmetic in `clocks`.
"""
