"""What is the shortest cycle for these trains?"""
