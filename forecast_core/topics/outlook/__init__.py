"""How many fish will come in each of the next four years?"""
