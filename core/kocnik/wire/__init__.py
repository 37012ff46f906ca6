"""What passes between devices and systems: sync messages, hand-over codes and TAF TSI."""
