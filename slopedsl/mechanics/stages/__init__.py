"""What earlier stages mean for a slope: the stresses that its soil has had, and water that has just gone down."""
