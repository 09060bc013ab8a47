"""A job and what it leaves: its file, its pipeline, the summary and the report. No ParaView."""
