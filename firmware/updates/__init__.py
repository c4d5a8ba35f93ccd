"""Updating the firmware from a card or a stick.

`signature` checks the owner's RSA signature, and `update_file` reads the file that carries it.
`installing` fills the spare slot from that file, and `outcome` records whether it then started.
"""
