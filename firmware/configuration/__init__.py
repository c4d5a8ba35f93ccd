"""What installers and operators set: its declaration, its checks, and the ways to change it."""
