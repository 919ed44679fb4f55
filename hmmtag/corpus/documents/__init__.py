"""Take the running text out of documents: web pages, XML, Word files, books, subtitles and PDFs.

Read `flow` first: every reader here pours its text into one, which makes paragraphs of it. Each
reader is a generator that pauses whenever it has added some, so a long document is streamed.
"""
