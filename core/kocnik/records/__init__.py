"""The signed record of a test, and the plan and observations that it is made of."""
