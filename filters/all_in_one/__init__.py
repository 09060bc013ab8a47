"""FatigueAssessment: the usual filters in one, for a first look."""
