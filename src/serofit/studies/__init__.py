"""The published studies. They use the library as any user would."""
