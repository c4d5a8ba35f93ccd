"""The inventory: the measured stock of each product, set against its book stock.

`period` follows the tickets since the last inventory, and `taking` draws up the act and accepts it.
The figures that follow from an act's own inputs are in `records.inventories`.
"""
