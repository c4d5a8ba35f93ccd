"""What every screen is built from: the theme, the widgets and the page."""
