"""Who may do what: roles, PINs, lock-out and the seal."""

from .gate import RECOVERY_FILE, ROLES, Access
from .pins import check_pin, stretch

__all__ = ["RECOVERY_FILE", "ROLES", "Access", "check_pin", "stretch"]
