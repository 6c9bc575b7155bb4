"""Contact as the user describes it (`settings`), and the load states at which it is solved (`cases`, `ramps`)."""
