"""What was issued, and does it still stand?"""
