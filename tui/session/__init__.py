"""The state behind the screen. It knows nothing of Textual."""
