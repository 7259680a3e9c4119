"""How many trains fit in the period?"""
