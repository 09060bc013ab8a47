"""What a run leaves for people: the report, the table of hot spots, and a ParaView state."""
