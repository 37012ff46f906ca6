"""The screens. They draw what the core derives, and decide nothing."""
