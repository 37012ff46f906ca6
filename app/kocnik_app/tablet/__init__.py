"""The app that runs in the browser of the tablet."""
