"""Limit equilibrium: from a section and a surface to a factor of safety, for batches of samples.

Signs, stated once. Kernels see a section in a frame where the slide moves to the left; a slide to the right is
solved in the mirror image. So the exit (the lower end) is on the left, and the entry on the right. The base angle
is positive where the base rises to the right. Vertical forces are positive down, horizontal ones in the direction
of sliding, and moments anticlockwise.
"""
