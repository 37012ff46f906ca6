"""The rules of Croatian train braking. No screens, storage, network or clock."""
