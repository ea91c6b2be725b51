"""Private. The terminal: scripted commands and the screen. Installed as `mode_tui`."""
