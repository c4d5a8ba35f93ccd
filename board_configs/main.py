"""What MicroPython runs at start on Linux. After a failure, systemd runs it again."""

import slots  # type: ignore[import-not-found]

slots.start()
