"""The balance of a span: opening stock + receipts − dispatches + adjustments = closing stock.

`reckoning` works it out from any `Books`. `journal` has a panel's own, and names the usual spans.
`span_ends` finds the two records, and `tank_account` goes through one tank's `moves` between them.
"""
