"""The office pages: plain HTML made on the server, without scripts or outside requests."""
