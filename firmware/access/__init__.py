"""Who may do what: roles, named people, PINs, lock-out and the seal."""

from .gate import PERSON, RECOVERY_FILE, ROLES, Access
from .pins import check_pin, stretch

__all__ = ["PERSON", "RECOVERY_FILE", "ROLES", "Access", "check_pin", "stretch"]
