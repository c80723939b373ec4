"""What everything else stands on. Nothing here knows of any method."""
