"""What every model's policies share: instruments and their calendars."""
