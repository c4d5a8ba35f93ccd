"""A whole site in one TOML file or one workbook: reading it, checking it, and writing it.

Both forms are read into one `outline.Outline`, which `checking` turns into the panel's sections.
"""
