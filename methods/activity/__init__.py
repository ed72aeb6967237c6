"""Private. Activity data as yearly series, from their best source and with their gaps filled."""
