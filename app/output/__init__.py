"""What a run leaves behind: its JSON, tables, fields, pictures and report, and what it prints.

All are made from the `ResultData` of result_data.py. Start at run_folder.py, which fills a results folder through
files.py. stored.py is the JSON format, summary.py the printed form, plots/ the pictures and pages/ the HTML.
"""
