"""The balance of a span: opening stock + receipts − dispatches, against the closing stock.

`reckoning` works it out from any `Books`. `journal` has a panel's own, and names the usual spans.
"""
