"""Has the train enough brakes, in the right places, and what would cure it?"""
