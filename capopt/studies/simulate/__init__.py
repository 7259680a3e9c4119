"""Will it run on time, and how many trains can at a target punctuality?"""
