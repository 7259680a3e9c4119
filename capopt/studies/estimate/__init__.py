"""What do the published methods say?"""
