"""What does the state-space model say about one stock?"""
