"""HTML pages that work offline. Start at report.py, a run's report, which is put together from the parts in page.py.

slider.py and slider.js are the report's slider through the growth, and page.css is the style of every page.
"""
