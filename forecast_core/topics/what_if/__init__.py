"""What would a change of a count, a goal or a setting do?"""
