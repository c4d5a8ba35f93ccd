"""The papers that people sign. Each is made once, as a `paper.Paper`, and then drawn.

`act`, `shift`, `balance` and `inventory` make them, from `parts`. `html` draws one for a browser or
a file, and `screens.paper` on the panel. The PC also draws them as PDF and as a workbook.
"""
