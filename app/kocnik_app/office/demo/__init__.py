"""Made-up data for `kocnik serve --demo`."""
