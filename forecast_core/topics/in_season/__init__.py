"""Is the run early or late, big or small, and will each river make its goal?"""
