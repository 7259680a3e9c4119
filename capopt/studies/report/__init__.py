"""What does a stored result say?"""
