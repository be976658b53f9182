"""Reading what users save, and writing tables out."""
