"""The standalone project. A host project never needs it."""
