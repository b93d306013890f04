"""From a study to its result folder. `running` joins the three jobs.

planning -> executing -> storing
"""
