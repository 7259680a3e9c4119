"""Which projects are worth their cost?"""
