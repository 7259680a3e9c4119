"""Where on the line should new loops go?"""
