"""The site's network and its time server: their settings, and the task that keeps both up."""
