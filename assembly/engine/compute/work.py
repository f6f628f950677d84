"""Work is counted in nominal nanoseconds of one core, so that no choice of a method depends on the clock.

Wherever a routine adds to a count of work, the numbers in that formula are the rough nanoseconds of its loops. They
describe the routine and change with it.
"""

SECOND = 10**9
MILLISECOND = 10**6
# What one thread does between two looks at the run, so that a stop is answered promptly.
TURN_WORK = 100 * MILLISECOND
# Comparing a form with a pool gets through this many (item, form) pairs in a nanosecond.
COMPARED_AT_ONCE = 1500
