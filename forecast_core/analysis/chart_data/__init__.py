"""The numbers behind each chart and briefing screen, in fish unless a field says otherwise."""
