"""Setting a depot up.

`site_file` is the form in which a prepared site reaches the panel, and `applying` puts it into
effect. `many` changes and copies tanks by the dozen. `check` lists what each tank still lacks.
"""
